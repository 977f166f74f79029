// What a specular lobe shows of a sky, from its prefiltered maps.
#if defined(OLEMA_SHADE_SKY_REFLECTION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_SHADE_SKY_REFLECTION_INL_H
#undef OLEMA_SHADE_SKY_REFLECTION_INL_H
#else
#define OLEMA_SHADE_SKY_REFLECTION_INL_H
#endif

#include "shade/light/light_rig.h"
#include "shade/light/panorama-inl.h"
#include "shade/material/layered_brdf-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// In radians: the widest lobe that the maps are right for, and one that is as good as Lambert's.
constexpr float kWidestMap = 0.3F, kLambertLobe = 0.9F;

/// Towards grazing angles a lobe narrows across the plane of incidence, which draws a polished floor's reflections into
/// streaks. A few sharper lookups along that plane make one.
HWY_INLINE Float3 streakOf(const LightRig::Sky& sky, const SpecularLobe& surface, Float narrowing) {
  struct Tap {
    float offset, weight, level;  ///< GGX's long tails get the wider, fainter ones.
  };
  constexpr std::array<Tap, 7> kTaps{{{-3.6F, 0.06F, 2},
                                      {-1.5F, 0.13F, 1},
                                      {-0.55F, 0.2F, 0},
                                      {0, 0.22F, 0},
                                      {0.55F, 0.2F, 0},
                                      {1.5F, 0.13F, 1},
                                      {3.6F, 0.06F, 2}}};
  const Panorama& panorama = sky.environment->reflections;
  const Float lobe = surface.width(),
              level = log2((surface.filteredWidth() - lobe * (1.0F - narrowing)) * (1 / panorama.texelAngle()));
  const Float stretch = sqrt(max(1.0F - square(narrowing), 0.0F));
  const Float3 middle = surface.reflection(), step = surface.acrossReflection() * (lobe * stretch);
  Float3 sum{0.0F, 0.0F, 0.0F};
  for (const Tap& tap : kTaps) {
    const SkyPlace place = SkyPlace::of(fma(step, tap.offset, middle), sky.turns);
    sum = fma(lookUp(panorama, place, fma(stretch, tap.level, level)), tap.weight, sum);
  }
  return sum;
}

HWY_INLINE Float3 blurredSky(const Environment& environment, const SkyPlace& place, Float width) {
  return lookUp(environment.reflections, place, log2(width * (1 / environment.reflections.texelAngle())));
}

HWY_INLINE Float3 towardsLambert(const Float3& blurred, const Environment& environment, const SkyPlace& place,
                                 Float width) {
  const Float weight = smoothstep((width - kWidestMap) * (1 / (kLambertLobe - kWidestMap)));
  return any(weight > 0.0F) ? mix(blurred, lookUp(environment.irradiance, place), weight) : blurred;
}

HWY_NOINLINE inline Float3 reflectionOf(const LightRig::Sky& sky, const SpecularLobe& surface) {
  const Environment& environment = *sky.environment;
  const SkyPlace place = SkyPlace::of(surface.reflection(), sky.turns);
  const Float width = surface.filteredWidth();
  Float3 blurred = blurredSky(environment, place, width);
  const Float narrowing =
      lerp(clamp(surface.eyeCosine() * 1.3F, 0.4F, 1.0F), 1.0F, smoothstep(width * (1 / kWidestMap)));
  const Mask streaks = (narrowing < 1.0F) & (surface.width() > max(0.5F * width, environment.reflections.texelAngle()));
  if (any(streaks)) blurred = select(streaks, streakOf(sky, surface, narrowing), blurred);
  return towardsLambert(blurred, environment, place, width);
}

/// An anisotropic lobe is a row of round ones, whose facets tilt along the grain by GGX's quantiles.
HWY_NOINLINE inline Float3 reflectionOf(const LightRig::Sky& sky, const SpecularLobe& surface, const Grain& grain) {
  constexpr int kTaps = 16;
  const Float3 facing = surface.facing(), toEye = fma(facing, surface.eyeCosine(), surface.eyeTangent());
  const Float extra = sqrt(max(square(grain.alongAlpha) - square(grain.acrossAlpha), 0.0F));
  const Float width = max(1.5F * sqrt(square(grain.acrossAlpha) + surface.curvatureVariance()), extra * (3.0F / kTaps));
  Float3 sum = grey(0.0F);
  Float total = 0.0F;
  for (int tap = 0; tap < kTaps; ++tap) {
    const float quantile = float(2 * tap + 1) / kTaps - 1;
    const Float3 tilted = fma(grain.along, extra * (quantile / std::sqrt(1 - quantile * quantile)), facing),
                 facet = normalize(tilted);
    const Float3 mirrored = facet * (2.0F * dot(facet, toEye)) - toEye, way = mix(mirrored, facet, grain.acrossAlpha);
    const Float weight = fma(max(dot(tilted, toEye), 0.0F), clamp(dot(way, facing) * 4.0F, 0.0F, 1.0F), 1e-6F);
    const SkyPlace place = SkyPlace::of(way, sky.turns);
    sum = fma(towardsLambert(blurredSky(*sky.environment, place, width), *sky.environment, place, width), weight, sum);
    total = total + weight;
  }
  return sum * (1.0F / total);
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
