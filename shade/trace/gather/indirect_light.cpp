#include "shade/trace/gather/indirect_light.h"

#include "shade/trace/gather/record_filter.h"
#include "shade/trace/shadow_rays.h"

namespace olema {
namespace {

constexpr size_t kRecordsARun = 256;
/// Of each kind.
constexpr int kRaysARound = 8;
/// The error that may be left after filtering, as a fraction of the brightness, and the most rounds spent on it.
constexpr float kWantedError = 0.02F, kMostRounds = 7;

/// The filter's reach, as a fraction of the distance to the surroundings, and of the blur of a reflection.
constexpr float kDiffuseReach = 0.1F, kReflectionReach = 0.4F;
/// In record spacings: the least reach with no noise, and what is added for noise as great as the light.
constexpr float kLeastReach = 0.7F, kReachPerNoise = 12;
/// Emitters that give less than this fraction of the light get no rays of their own after the first round.
constexpr float kFaintEmission = 0.05F;
/// Light changes plainly over the shutter where its rays' hits move through this angle on average.
constexpr float kPlainSweep = 0.04F;
/// The most records that the filter is taken to average.
constexpr float kMostAveraged = 200;

/// How far a record may be blurred.
struct Reach {
  float surroundings;  ///< The harmonic mean of the distances that its rays went.
  float diffuse;  ///< In the world. Limited on the screen, the filter would wipe contact shadows off a grazing floor.
  float reflection;  ///< In pixels.
  float neighbours;  ///< The weight of those on its surface in 3 by 3 cells, of which there may be nearly 6.
};

/// How far its look is the reflection that records have, and not their diffuse light: as with rough metal, or black
/// gloss.
float glossinessOf(const RecordSite& site, float cellSize) {
  const PointMaterial& material = site.material;
  if (material.isMatte()) return 0;
  const float mirrored = brightness(material.specularAlbedo(site.toEye.dot(site.hit.faceNormal)));
  const float dark = fade(0.4F, 0.7F, mirrored / (mirrored + brightness(material.baseColor) + 1e-6F)) *
                     (1 - fade(0.35F, 0.5F, material.roughness));
  return std::max(material.metallic, dark) * (1 - site.reflectionSharpness(cellSize, material.roughness));
}

class IndirectSolver {
 public:
  IndirectSolver(const TraceContext& context, const RadianceCache& cache, RecordSites& sites,
                 const ParallelFor& parallelFor, RecordGrid& grid)
      : context_(context),
        cache_(cache),
        sites_(sites.sites),
        neighbours_(sites.neighbours),
        parallelFor_(parallelFor),
        grid_(grid),
        sums_(sites_.size()),
        reaches_(sites_.size()),
        noises_(sites_.size()),
        levels_(sites_.size()),
        emittedShares_(sites_.size()),
        glossiness_(sites_.size()),
        narrowing_(1 / context.fineness) {}

  void solve() {
    gather(0, std::vector<int>(sites_.size(), 1));
    measureReaches();
    measureNoise();
    const std::vector<int> rounds = moreRounds();
    gather(1, rounds);
    for (size_t i = 0; i < rounds.size(); ++i) {
      noises_[i] /= std::sqrt(1 + float(rounds[i] * kRaysARound) / float(firstRaysOf(i)));
      reaches_[i].diffuse = diffuseReachOf(i);
      const float forNoise = narrowing_ * leastReachOf(i) / 2 * grid_.cellSize * glossiness_[i];
      reaches_[i].reflection = std::max(reaches_[i].reflection, forNoise);
    }
    std::vector<RecordBlur> blurs;
    blurs.reserve(sites_.size());
    for (size_t i = 0; i < sites_.size(); ++i) {
      blurs.push_back({sites_[i].cell, reaches_[i].diffuse, kDiffuseReach * reaches_[i].surroundings,
                       reaches_[i].reflection / grid_.cellSize, emittedShares_[i], sums_[i].hotLight()});
    }
    filterRecords(context_, blurs, neighbours_, parallelFor_, grid_);
  }

 private:
  template <class Work>
  void forEachRecord(Work work) const {
    context_.forEachRun(sites_.size(), kRecordsARun, parallelFor_,
                        [&](RayCaster& /*caster*/, size_t begin, size_t end) {
                          for (size_t i = begin; i < end; ++i) work(uint32_t(i));
                        });
  }

  /// The middle of a flat face has many neighbours to average with, so it starts with fewer.
  [[nodiscard]] int firstRaysOf(size_t i) const {
    const bool isFlat = std::abs(grid_.records[i].normal.dot(sites_[i].hit.faceNormal)) > 0.99999F;
    return isFlat && sites_[i].members.size() == 16 && sites_[i].material.metallic == 0 ? kRaysARound / 2 : kRaysARound;
  }

  void gather(uint32_t firstRound, const std::vector<int>& rounds) {
    context_.forEachRun(sites_.size(), kRecordsARun, parallelFor_, [&](RayCaster& caster, size_t begin, size_t end) {
      Gatherer gatherer(context_, cache_, caster);
      for (size_t i = begin; i < end; ++i) {
        if (sites_[i].isFuzz && firstRound == 0) gatherInFuzz(i, gatherer);
        if (sites_[i].isFuzz || rounds[i] == 0) continue;
        gatherer.gather(sites_[i], grid_.records[i].spacing,
                        context_.scaled(firstRound == 0 ? firstRaysOf(i) : kRaysARound), sums_[i], firstRound,
                        rounds[i]);
      }
      gatherer.finish();
      for (size_t i = begin; i < end; ++i) {
        if (rounds[i] > 0) setGathered(sums_[i], sites_[i].isFuzz ? 1 : sites_[i].material.roughness, grid_.records[i]);
        if (sites_[i].isFuzz) grid_.records[i].gradient = Vec3f(0);
      }
    });
  }

  /// A ray or two from each of several strands. A fibre's lobe goes all round it, so cosine rays serve that too.
  void gatherInFuzz(size_t i, Gatherer& gatherer) {
    const std::span members = sites_[i].members;
    const int count = context_.scaled(4);
    RecordSite site = sites_[i];
    site.material = {};
    for (int ray = 0; ray < count; ++ray) {
      if (!members.empty()) {
        const MeshPoint& member = members[(2 * ray + 1) * members.size() / (2 * count)];
        site.hit = context_.scene.objectOf(member).hitAt(member, context_.now());
        site.back = site.hit.isBack(-site.toEye);
      }
      site.sequenceIndex = sites_[i].sequenceIndex * count + ray;
      gatherer.gather(site, grid_.records[i].spacing, 1, sums_[i]);
    }
    sums_[i].skyUnblocked = context_.sky.unblocked(site.toEye);
  }

  /// Light changes over about the harmonic mean of the distances to what is round a point. Neighbours steady that mean.
  void measureReaches() {
    forEachRecord([&](uint32_t i) {
      RecordSite& site = sites_[i];
      const Record& record = grid_.records[i];
      float inverseDistance = 0, total = 1e-20F, glossInverseDistance = 0, glossTotal = 1e-20F;
      float neighbours = 0, followedSweep = 0, emittedOverDistance = 0;
      Vec2f emitted(0), all(0);  // For each lobe.
      bool hasEdges = false, hasMotion = false;
      neighbours_.forEach(i, 1, [&](uint32_t other, float weight) {
        const GatherSums& sums = sums_[other];
        neighbours += weight;
        emitted += Vec2f(sums.emitted, brightness(sums.glossEmission)) * weight;
        all += Vec2f(brightness(sums.surfaces + sums.skySeen),
                     brightness(sums.glossSurfaces + sums.glossSky + sums.glossEmission)) *
               weight;
        inverseDistance += weight * sums.inverseDistance;
        emittedOverDistance += weight * sums.emittedOverDistance;
        total += weight * sums.weight;
        followedSweep += weight * sums.followedSweep;
        glossInverseDistance += weight * sums.glossInverseDistance;
        glossTotal += weight * sums.glossWeight;
        hasEdges |= sums.reflectsSeveral || sums.reflectedObject != sums_[i].reflectedObject;
        hasMotion |= sums.reflectsMotion;
      });
      site.needsMoments |= followedSweep > kPlainSweep * total;
      emittedShares_[i] = emitted.x > 0 ? fade(0, all.x / 2, emitted.x) : 0;
      site.mayNeedEmitterRays =
          emitted.x > kFaintEmission * narrowing_ * all.x || emitted.y > kFaintEmission * narrowing_ * all.y;
      const float pixelSize = record.spacing / grid_.cellSize;
      site.anglePerPixel =
          pixelSize * (glossInverseDistance / glossTotal + 1 / lengthOf(record.position)) + 2 * site.turnPerPixel;
      using enum RecordSite::Reflected;
      site.reflected = !hasEdges ? kOneThing : hasMotion ? kMovingThings : kSeveralThings;
      const float blur = site.reflectionBlur(site.material.roughness);
      // Few rays meet a small emitter by chance, yet its pool of light is no wider than it is far.
      const float nearness = std::max(inverseDistance / total, emittedOverDistance / (all.x + 1e-30F));
      reaches_[i] = {1 / (nearness + 1e-30F), 0, narrowing_ * std::max(kReflectionReach * blur, 0.7F * grid_.cellSize),
                     neighbours};
      glossiness_[i] = glossinessOf(site, grid_.cellSize);
    });
  }

  /// In spacings. Noise hides fine detail, so a noisy record is blurred farther.
  [[nodiscard]] float leastReachOf(size_t i) const {
    return std::min(kLeastReach + kReachPerNoise * noises_[i], 10.0F);
  }

  [[nodiscard]] float diffuseReachOf(size_t i) const {
    const float spacing = grid_.records[i].spacing, least = leastReachOf(i);
    return narrowing_ * std::clamp(kDiffuseReach * reaches_[i].surroundings, least * spacing, 100 * spacing);
  }

  /// How far the neighbours' records stray from the mean of their own neighbours, as a fraction of the brightness. That
  /// is blind to a steady gradient. A record's own value is left out, since spending by it would bias it.
  void measureNoise() {
    std::vector<float> shown(sites_.size()), squaredErrors(sites_.size());
    double sum = 0;
    for (size_t i = 0; i < sites_.size(); ++i) {
      const Record& record = grid_.records[i];
      const float gloss = glossiness_[i];
      shown[i] =
          brightness(record.color(kDiffuseField)) * (1 - gloss) + brightness(record.color(kReflectionField)) * gloss;
      sum += std::sqrt(shown[i]);
    }
    // Noise shows less in the darkest parts of a picture.
    const auto dark = float(0.2 * std::pow(sum / double(std::max<size_t>(sites_.size(), 1)), 2) + 1e-30);
    const auto meanAround = [&](uint32_t i, int step, const std::vector<float>& values) {
      float total = 0.01F, weighted = values[i] * total;
      neighbours_.forEach(i, step, [&](uint32_t other, float weight) {
        if (other == i) return;
        weighted += weight * values[other];
        total += weight;
      });
      return weighted / total;
    };
    forEachRecord([&](uint32_t i) {
      const float mean = meanAround(i, 1, shown), error = std::min(std::abs(shown[i] - mean) / (mean + dark), 2.0F);
      squaredErrors[i] = error * error;
      levels_[i] = mean + dark;
    });
    forEachRecord([&](uint32_t i) {
      noises_[i] = std::sqrt(meanAround(i, 2, squaredErrors));
      reaches_[i].diffuse = diffuseReachOf(i);
    });
  }

  /// Rays go where there is noise and the filter is too narrow to hide it, as along corners and on small things.
  [[nodiscard]] std::vector<int> moreRounds() const {
    std::vector<int> rounds(sites_.size());
    context_.forEachRun(sites_.size(), kRecordsARun, parallelFor_, [&](RayCaster& caster, size_t begin, size_t end) {
      ShadowRays shadows(context_, caster);
      for (size_t i = begin; i < end; ++i) {
        float excess = excessNoiseOf(i);
        if (excess > 1) excess *= levels_[i] / (levels_[i] + lampLightAt(i, shadows));
        rounds[i] = excess > 1 ? int(std::min(2 * excess - 1.5F, kMostRounds)) : 0;
      }
    });
    return rounds;
  }

  /// Noise hardly shows beside the light of a lamp. One ray goes to the brightest.
  [[nodiscard]] float lampLightAt(size_t i, ShadowRays& shadows) const {
    const Record& record = grid_.records[i];
    const RecordSite& site = sites_[i];
    if (site.isFuzz || std::max(site.material.metallic, glossiness_[i]) > 0.5F) return 0;
    float light = brightness(context_.lights.unshadowedLight(record.position, record.normal)), most = 0;
    int brightest = 0;
    for (int channel = 0; channel < int(context_.lights.channels.size()); ++channel) {
      shadows.aim(channel, record.position, record.normal);
      if (shadows.totalIrradiance() > most) std::tie(most, brightest) = std::pair(shadows.totalIrradiance(), channel);
    }
    if (most / kPi < levels_[i] / 4) return light;
    shadows.aim(brightest, record.position, record.normal);
    const RayOrigin origin = context_.scene.objectOf(site.hit).originAt(site.hit, context_.now(), site.back);
    const ShadowPlan plan{.pattern = site.sequenceIndex};
    return light + most / kPi * brightness(traceShadow(context_, shadows, site.hit, origin, context_.now(), plan));
  }

  /// What the filter would leave, over what may be left.
  [[nodiscard]] float excessNoiseOf(size_t i) const {
    const float reach = reaches_[i].diffuse / grid_.records[i].spacing;
    const float averaged =
        std::min(reaches_[i].neighbours * reaches_[i].neighbours / 6 * (0.3F + 0.5F * reach * reach), kMostAveraged) +
        1;
    // A record serves a little more than its own pixels, unless it shows only faintly in them.
    const auto members = float(sites_[i].members.size());
    const float share = members > 0 ? sites_[i].pixels / members : 1;
    // The pixels of mirrors and of glass have rays of their own.
    const PointMaterial& material = sites_[i].material;
    const float used =
        std::lerp(1 - 0.9F * material.transmission,
                  1 - sites_[i].reflectionSharpness(grid_.cellSize, material.roughness), material.metallic);
    return noises_[i] * share * used / std::sqrt(averaged * 20 / (members + 4)) / kWantedError;
  }

  const TraceContext& context_;
  const RadianceCache& cache_;
  std::vector<RecordSite>& sites_;
  const RecordNeighbours& neighbours_;
  const ParallelFor& parallelFor_;
  RecordGrid& grid_;
  std::vector<GatherSums> sums_;
  std::vector<Reach> reaches_;
  std::vector<float> noises_, levels_;  ///< Each noise is a fraction of its level of light.
  std::vector<float> emittedShares_, glossiness_;
  float narrowing_;
};

}  // namespace

void solveIndirectLight(const TraceContext& context, const RadianceCache& cache, RecordSites& sites,
                        const ParallelFor& parallelFor, RecordGrid& grid) {
  IndirectSolver(context, cache, sites, parallelFor, grid).solve();
}

}  // namespace olema
