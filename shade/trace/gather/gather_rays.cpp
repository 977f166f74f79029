#include "shade/trace/gather/gather_rays.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shade/trace/gather/gather_rays.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// As SkySource::at does.
HWY_INLINE void lookAtSky(const SkySource& source, GatherRays& rays, FloatLanes& densities) {
  rays.skyRadiances = {};
  for (const LightRig::Sky* sky : source.skies()) {
    std::array<int, kRayLanes> cells;
    forEachRay([&](int ray) HWY_ATTR { cells[ray] = SkyDistribution::cellOf(sky->toPicture(rays.directions[ray])); });
    Lanes<Vec3f> found;
    for (int ray = 0; ray < kRayLanes; ++ray) found.set(ray, sky->environment->distribution.radiance(cells[ray]));
    const Vec3f power = sky->power;
    const float densityPerBrightness = source.densityPerBrightness(*sky);
    forEachRay([&](int ray) HWY_ATTR {
      rays.skyRadiances.set(ray, rays.skyRadiances[ray] + found[ray] * power);
      densities[ray] += brightness(found[ray]) * densityPerBrightness;
    });
  }
}

constexpr float kToOpenings = 0.625F;

HWY_INLINE void allowForOpenings(const SkyOpenings::Cones& cones, const GatherRays& rays, FloatLanes& densities) {
  forEachRay([&](int ray) HWY_ATTR { densities[ray] *= 1 - kToOpenings; });
  for (int i = 0; i < cones.count; ++i) {
    const Vec3f axis = cones.axes[i];
    const float leastCosine = cones.leastCosines[i], density = cones.densities[i] * kToOpenings;
    forEachRay([&](int ray) HWY_ATTR { densities[ray] += axis.dot(rays.directions[ray]) > leastCosine ? density : 0; });
  }
}

}  // namespace

HWY_FLATTEN void aimGatherRays(const GatherPlan& plan, GatherPlan::Kind kind, const SobolSequence& places,
                               const SobolSequence& times, uint32_t firstIndex, const SkySource& sky,
                               GatherRays& rays) {
  Lanes<Vec2f> squares;
  forEachRay([&](int ray) HWY_ATTR {
    squares.set(ray, places[firstIndex + ray]);
    rays.exposures[ray] = times.number(firstIndex + ray);
  });
  FloatLanes densities{};
  if (kind == GatherPlan::Kind::kSky && plan.openings.count > 0) {
    for (int ray = 0; ray < kRayLanes; ++ray) {
      const Vec2f square = squares[ray];
      rays.directions.set(ray, square.y < kToOpenings
                                   ? plan.openings.sample({square.x, square.y / kToOpenings})
                                   : sky.sample({square.x, (square.y - kToOpenings) / (1 - kToOpenings)}).direction);
    }
    lookAtSky(sky, rays, densities);
  } else if (kind == GatherPlan::Kind::kSky) {
    for (int ray = 0; ray < kRayLanes; ++ray) {
      const SkySource::Sample& sample = sky.sample(squares[ray]);
      rays.directions.set(ray, sample.direction);
      rays.skyRadiances.set(ray, sample.radiance);
      densities[ray] = sample.density;
    }
  } else {
    if (kind == GatherPlan::Kind::kCosine) {
      forEachRay([&](int ray) HWY_ATTR { rays.directions.set(ray, plan.frame.sampleCosine(squares[ray])); });
    } else {
      forEachRay([&](int ray) HWY_ATTR { rays.directions.set(ray, plan.lobe.sample(squares[ray])); });
    }
    lookAtSky(sky, rays, densities);
  }
  if (plan.openings.count > 0) allowForOpenings(plan.openings, rays, densities);
  forEachRay([&](int ray) HWY_ATTR {
    const Vec2f lobes = plan.lobesAlong(rays.directions[ray]);
    rays.lobes.set(ray, lobes);
    rays.weights.set(ray, plan.weights(lobes, 0));
    rays.skyWeights.set(ray, plan.weights(lobes, densities[ray] * float(plan.skyRays)));
    rays.tilts.set(ray, plan.tiltOf(rays.directions[ray]));
  });
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(aimGatherRays);

void aimGatherRays(const GatherPlan& plan, GatherPlan::Kind kind, const SobolSequence& places,
                   const SobolSequence& times, uint32_t firstIndex, const SkySource& sky, GatherRays& rays) {
  HWY_DYNAMIC_DISPATCH(aimGatherRays)(plan, kind, places, times, firstIndex, sky, rays);
}

}  // namespace olema
#endif
