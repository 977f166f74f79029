#include "shade/trace/records/record_shadows.h"

#include "shade/trace/shadow_rays.h"

namespace olema {
namespace {

/// A penumbra of up to the first number of cells is traced at each pixel, and one of the second or more at records.
constexpr float kSharpCells = 2, kSoftCells = 3.5F;

/// What a record's own rays found of one channel.
struct ShadowProbe {
  Vec3f visibility{0};
  float fraction = 0;         ///< Of the light, that its brightest lamp would give.
  float contrast = 0;         ///< From 0 to 1: how plainly that lamp's shadow would show.
  float penumbra = kEndless;  ///< In cells, if a blocker was found.
  bool isLit = false;         ///< Whether light would reach it with nothing in the way.
  bool isMixed = false, moves = false, isOfFollowed = false;
};

class ShadowSolver {
 public:
  ShadowSolver(const TraceContext& context, RecordSites& sites, const ParallelFor& parallelFor, RecordGrid& grid)
      : context_(context),
        sites_(sites),
        parallelFor_(parallelFor),
        grid_(grid),
        channels_(int(context.lights.channels.size())),
        probes_(grid.records.size() * channels_) {}

  void solve() {
    const size_t count = grid_.records.size();
    context_.forEachRun(count, kRun, parallelFor_, [&](RayCaster& caster, size_t begin, size_t end) {
      std::vector<ShadowRays> rays(channels_, ShadowRays(context_, caster));
      std::vector<RayOrigin> origins;
      for (size_t i = begin; i < end; ++i) probeChannels(i, caster, rays, origins);
    });
    std::vector<float> widths(probes_.size());
    forEachRecord([&](uint32_t i) { markEdges(i, &widths[i * channels_]); });
    for (int step = 1; step <= 2; step *= 2) {
      forEachRecord([&](uint32_t i) { filter(i, step, widths); });
      forEachRecord([&](uint32_t i) {
        for (int c = 0; c < channels_; ++c) {
          probes_[i * channels_ + c].visibility = grid_.records[i].visibility(c);
        }
      });
    }
    forEachRecord([&](uint32_t i) {
      for (int c = 0; c < channels_; ++c) {
        const float trust = grid_.records[i].values[trustField(c)] =
            1 - 0.999F * sites_.sites[i].shadowEdges[c].sharpness;
        grid_.records[i].setVisibility(c, grid_.records[i].visibility(c) * trust);
      }
    });
  }

 private:
  static constexpr size_t kRun = 256;

  template <class Work>
  void forEachRecord(Work work) const {
    context_.forEachRun(grid_.records.size(), kRun, parallelFor_, [&](RayCaster& /*caster*/, size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) work(uint32_t(i));
    });
  }

  /// The brightest channel goes first, since a faint one matters only where that is blocked.
  void probeChannels(size_t index, RayCaster& caster, std::vector<ShadowRays>& rays, std::vector<RayOrigin>& origins) {
    const Record& record = grid_.records[index];
    std::array<int, kMaxShadowChannels> order{};
    float otherLight = kPi * brightness(record.color(kDiffuseField) + context_.lights.ambient);
    for (int c = 0; c < channels_; ++c) {
      rays[c].aim(c, record.position, sites_.sites[index].isFuzz ? towardsLamps(c, record.position) : record.normal);
      otherLight += rays[c].totalIrradiance() / 2;
      order[c] = c;
    }
    const std::span channels = std::span(order).first(channels_);
    const auto dimness = [&](int c) { return -rays[c].totalIrradiance(); };
    for (auto next = channels.begin(); next != channels.end(); ++next) {
      std::iter_swap(next, std::ranges::min_element(next, channels.end(), {}, dimness));
    }
    origins.clear();
    for (const int c : channels) {
      ShadowProbe& probe = probes_[index * channels_ + c];
      const float greatest = rays[c].greatestIrradiance();
      probe.fraction = greatest > 0 ? std::min(greatest / (otherLight + greatest / 2), 1.0F) : 0;
      probe.contrast = fade(0.03F, 0.1F, context_.quality * probe.fraction);
      probe.isLit = greatest > 0;
      if (probe.isLit && sites_.sites[index].isFuzz) {
        probeFuzz(index, towardsLamps(c, record.position), rays[c], probe);
      } else if (probe.isLit) {
        probeChannel(index, context_.lights.isSoft(c), caster, rays[c], origins, probe);
      }
      otherLight += rays[c].totalIrradiance() * (brightness(probe.visibility) - 0.5F);
    }
  }

  [[nodiscard]] Vec3f towardsLamps(int channel, const Vec3f& position) const {
    Vec3f sum(0);
    for (const int index : context_.lights.channels[channel]) {
      const LampSample sample = context_.lights.lamps[index].sample(position, {});
      sum += sample.toLight * (brightness(context_.lights.lamps[index].power) * (sample.weight + 1e-12F));
    }
    return sum.normalized();
  }

  /// Shading finds which side of a strand is lit, so rays start just beyond that side.
  void probeFuzz(size_t index, const Vec3f& toLamps, ShadowRays& rays, ShadowProbe& probe) const {
    constexpr float kClearPixels = 3, kPenumbraCells = 16;
    const RecordSite& site = sites_.sites[index];
    const std::span members = site.members;
    const int count = context_.scaled(probe.contrast > 0 ? 8 : 2);
    for (int i = 0; i < count && !members.empty(); ++i) {
      const MeshPoint& member = members[i % members.size()];
      const Vec3f position = context_.scene.objectOf(member).hitAt(member, context_.now()).position;
      rays.add({position + toLamps * (kClearPixels * context_.view.pixelSize(position)), toLamps, toLamps},
               context_.now(), 100, site.sequenceIndex * count + i);
    }
    rays.trace();
    probe.visibility = rays.visibility();
    probe.penumbra = kPenumbraCells;
  }

  void probeChannel(size_t index, bool isSoft, RayCaster& caster, ShadowRays& rays, std::vector<RayOrigin>& origins,
                    ShadowProbe& probe) const {
    const RecordSite& site = sites_.sites[index];
    const Record& record = grid_.records[index];
    const std::span members = site.members;
    const RayScene& scene = context_.scene;
    const float row = context_.view.project(record.position).y;
    const auto cast = [&](int count, uint32_t round) {
      for (int i = 0; i < count && !members.empty(); ++i) {
        const size_t member = size_t(i) < members.size() ? i : i % members.size();
        const RayObject& object = scene.objectOf(members[member]);
        const uint32_t entry = site.sequenceIndex * count + i;
        const float time = context_.shadowsMove() ? rays.timeOf(round, entry, row) : context_.now();
        if (member == origins.size()) origins.push_back(originOf(caster, members, origins, record.normal));
        rays.add(object.moves() ? object.originAt(members[member], time, origins[member].isBack) : origins[member],
                 time, round, entry);
      }
      rays.trace();
    };
    // A gap in a faint, soft shadow does not show.
    const size_t most = probe.contrast == 0                ? (probe.fraction < 0.005F ? 1 : 4)
                        : probe.fraction < 0.25F && isSoft ? 8
                                                           : 16;
    cast(int(std::min(std::bit_ceil(std::max<size_t>(members.size(), 4)), most)), 100);
    probe.isMixed = rays.isMixed();
    if (probe.isMixed && probe.contrast > 0) {
      const ShadowRays::Blockers blockers = rays.findBlockers();
      // A slanted surface shows a penumbra narrower than it is.
      const float slant = std::sqrt(std::max(std::abs(record.normal.dot(site.toEye)), 0.1F));
      probe.penumbra = blockers.penumbra * slant / record.spacing;
      probe.moves = context_.shadowsMove() && (blockers.move || scene.objectOf(site.hit).moves());
      probe.isOfFollowed = blockers.areFollowed;
      if (probe.penumbra > kSharpCells) cast(context_.scaled(16), 101);
    }
    probe.visibility = rays.visibility();
  }

  /// Of the first member that has none yet, on the side that `normal` is.
  [[nodiscard]] RayOrigin originOf(RayCaster& caster, std::span<const ProbeHit> members,
                                   const std::vector<RayOrigin>& origins, const Vec3f& normal) const {
    const MeshPoint& point = members[origins.size()];
    const RayObject& object = context_.scene.objectOf(point);
    if (!origins.empty() && !object.moves() && origins[0].tilt == 0 && point.object == members[0].object &&
        point.triangle == members[0].triangle) {
      const Triangle corners = object.triangleAt(point.triangle, context_.now());
      RayOrigin origin = origins[0];
      origin.position += (mixCorners(corners, point.weights) - mixCorners(corners, members[0].weights)) * 0.98F;
      return origin;
    }
    // Each ray from a moving object finds its own origin.
    if (object.moves()) return {Vec3f(0), normal, normal, 0, object.hitAt(point, context_.now()).isBack(-normal)};
    const Facet& facet = caster.facetAt(point, context_.now());
    return facet.originAt(point.weights, facet.placed().normal.dot(normal) < 0);
  }

  /// Also sets the width that each channel may be filtered over, in cells.
  void markEdges(uint32_t index, float* widths) {
    struct Around {
      float penumbra = kEndless, contrast = 0, fraction = 0;
      bool hasEdge = false, hasStep = false, moves = false;
    };
    std::array<Around, kMaxShadowChannels> around;
    const ShadowProbe* own = &probes_[index * channels_];
    RecordSite& site = sites_.sites[index];
    sites_.neighbours.forEach(index, 1, [&](uint32_t other, float /*weight*/) {
      for (int c = 0; c < channels_; ++c) {
        const ShadowProbe& probe = probes_[other * channels_ + c];
        site.needsMoments |= probe.isOfFollowed;
        // A thin shadow may also clip this cell between its probes.
        const float difference = differenceOf(probe.visibility, own[c].visibility);
        const bool isThin = probe.penumbra < 0.25F && difference < 0.2F;
        const bool differs = difference > 0.02F;
        around[c] = {std::min(around[c].penumbra, probe.penumbra),
                     std::max(around[c].contrast, probe.contrast),
                     std::max(around[c].fraction, probe.fraction),
                     around[c].hasEdge || differs || probe.isMixed,
                     around[c].hasStep || (differs && (!probe.isMixed || isThin)),
                     around[c].moves || probe.moves};
      }
    });
    for (int c = 0; c < channels_; ++c) {
      if (!around[c].hasEdge) continue;
      // An edge with no blocker is a terminator, or lies between two cells.
      const float penumbra = around[c].penumbra < kEndless ? around[c].penumbra : 0;
      const float seen = penumbra + site.cameraBlur / grid_.cellSize;
      const float sharpness = float(!site.isFuzz) * (1 - fade(kSharpCells, kSoftCells, seen)) * around[c].contrast;
      if (own[c].isMixed || around[c].hasStep || around[c].moves) {
        site.shadowEdges[c] = {sharpness, around[c].fraction, around[c].moves};
      }
      // A faint shadow has few rays, and nobody sees it blurred.
      widths[c] = (site.isFuzz ? own[c].penumbra : penumbra) + (1 - around[c].contrast) * 48;
    }
  }

  void filter(uint32_t index, int step, const std::vector<float>& widths) {
    std::array<float, kMaxShadowChannels> totals{}, strengths{};
    std::array<Vec3f, kMaxShadowChannels> sums;
    sums.fill(Vec3f(0));
    for (int c = 0; c < channels_; ++c) {
      strengths[c] = fade(2.0F * float(step), 12.0F * float(step * step), widths[index * channels_ + c]);
    }
    Record& record = grid_.records[index];
    if (std::ranges::max(strengths) > 0) {
      sites_.neighbours.forEach(index, step, [&](uint32_t other, float weight) {
        for (int c = 0; c < channels_; ++c) {
          const ShadowProbe& probe = probes_[other * channels_ + c];
          const float counted = other == index ? 1 : probe.isLit ? weight * strengths[c] : 0;
          sums[c] += counted * probe.visibility;
          totals[c] += counted;
        }
      });
    }
    for (int c = 0; c < channels_; ++c) {
      record.setVisibility(c, totals[c] > 0 ? sums[c] / totals[c] : probes_[index * channels_ + c].visibility);
    }
  }

  const TraceContext& context_;
  RecordSites& sites_;
  const ParallelFor& parallelFor_;
  RecordGrid& grid_;
  int channels_;
  std::vector<ShadowProbe> probes_;
};

}  // namespace

void solveShadows(const TraceContext& context, RecordSites& sites, const ParallelFor& parallelFor, RecordGrid& grid) {
  if (!context.lights.channels.empty()) ShadowSolver(context, sites, parallelFor, grid).solve();
}

}  // namespace olema
