#include "shade/trace/sources/sky_openings.h"

namespace olema {
namespace {

/// Where a ray that reached the sky passed the rim of an opening, by ever wider rings of rays round it. None if even
/// the widest is open.
std::optional<Vec3f> findOpening(RayCaster& caster, const PathSample& sample) {
  constexpr float kNarrowest = 0.04F;
  constexpr int kRings = 5, kAtTheRim = 2, kAllRound = 6;
  const Frame frame(sample.toSky);
  const Vec3f start = sample.position + sample.normal * (1e-4F * lengthOf(sample.position));
  std::optional<Vec3f> found;
  int blocked = 0;
  for (int ring = 0; ring < kRings; ++ring) {
    std::array<Ray, kRayLanes> rays;
    std::array<TintedHit, kRayLanes> hits;
    for (int i = 0; i < kRayLanes; ++i) {
      const int place = i < 4 ? i : i + 1;  // Round the middle of 3 by 3.
      const Vec2f aside = toDisc(Vec2f(Imath::V2i(place % 3, place / 3)) / 2) * std::ldexp(kNarrowest, ring);
      rays[i] = {start, unit(frame.toWorld({aside.x, aside.y, 1})), kMidShutter, kEndless, 0, 1};
    }
    caster.intersectThroughGlass(rays, hits);
    blocked = int(std::ranges::count_if(hits, &Hit::exists));
    if (found || blocked < kAtTheRim) continue;
    std::ranges::sort(hits, {}, &Hit::distance);
    found = start + sample.toSky * hits[blocked / 2].distance;
  }
  return blocked >= kAllRound ? found : std::nullopt;
}

}  // namespace

SkyOpenings::SkyOpenings(const TraceContext& context, std::span<const PathSample> samples,
                         const ParallelFor& parallelFor) {
  // Through wider openings, rays that are aimed at the sky's bright parts do better.
  constexpr double kMostEscaping = 0.025;
  constexpr size_t kMostFollowed = 192, kRun = 16;
  std::vector<const PathSample*> escaping;
  for (const PathSample& sample : samples) {
    if (sample.toSky != Vec3f(0)) escaping.push_back(&sample);
  }
  if (double(escaping.size()) > kMostEscaping * double(samples.size())) return;

  std::vector<std::optional<Vec3f>> found(std::min(escaping.size(), kMostFollowed));
  context.forEachRun(found.size(), kRun, parallelFor, [&](RayCaster& caster, size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) found[i] = findOpening(caster, *escaping[i * escaping.size() / found.size()]);
  });
  std::erase(found, std::nullopt);
  if (found.size() < kMost) return;

  // Each holds the nearest third of the places, and some more of the opening that they only sample.
  constexpr float kMargin = 1.3F;
  std::vector<float> distances(found.size());
  for (size_t i = 0; i < kMost; ++i) {
    const Vec3f centre = *found[i * found.size() / kMost];
    std::ranges::transform(found, distances.begin(), [&](const auto& other) { return lengthOf(*other - centre); });
    const auto reach = distances.begin() + std::ssize(distances) / 3;
    std::ranges::nth_element(distances, reach);
    balls_.push_back({centre, kMargin * *reach});
  }
}

void SkyOpenings::findCones(const Vec3f& position, const Vec3f& normal, Cones& cones) const {
  cones.count = 0;
  cones.sums[0] = 0;
  for (const auto& [centre, radius] : balls_) {
    const float distance = std::max(lengthOf(centre - position), radius), sine = std::max(radius / distance, 0.01F);
    const Vec3f axis = unit(centre - position);
    const float chance = (normal.dot(axis) + sine / 2) / (distance * distance);
    if (!(chance > 0 && chance < 1e30F)) continue;
    const int i = cones.count++;
    cones.axes[i] = axis;
    cones.leastCosines[i] = std::sqrt(1 - sine * sine);
    cones.densities[i] = chance / (2 * kPi * (1 - cones.leastCosines[i]));
    cones.sums[i + 1] = cones.sums[i] + chance;
  }
  for (int i = 0; i < cones.count; ++i) cones.densities[i] /= cones.sums[cones.count];
}

Vec3f SkyOpenings::Cones::sample(const Vec2f& place) const {
  const auto [chosen, rest] = chooseByRunningSums(std::span(sums).first(count + 1), place.x);
  const Vec2f disc = toDisc({rest, place.y});
  const float depth = 1 - leastCosines[chosen], cosine = 1 - disc.length2() * depth;
  const Vec2f aside = disc * std::sqrt(depth * (1 + cosine));
  return Frame(axes[chosen]).toWorld({aside.x, aside.y, cosine});
}

}  // namespace olema
