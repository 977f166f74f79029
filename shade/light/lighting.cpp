// Sums the lights over a batch of points. Both sides are shaded in one pass: each light adds to the side that faces it.
#include "shade/light/lighting.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shade/light/lighting.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/simd-inl.h"
#include "shade/expression/maths-inl.h"
#include "shade/light/panorama-inl.h"
#include "shade/material/reflectance-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// Keeps the fall-off finite at a light's own position.
constexpr float kLeastSquaredDistance = 1e-20F;

/// A NaN gives 0.
HWY_INLINE Float positivePart(Float x) { return select(x > 0.0F, x, 0.0F); }

HWY_INLINE void storeOpaque(const Float3& color, Rgba* to) { storeColors(color.x, color.y, color.z, 1.0F, to); }

HWY_INLINE void storeFinite(const Float3& color, Float alpha, Rgba* to) {
  storeColors(finiteResult(color.x) * alpha, finiteResult(color.y) * alpha, finiteResult(color.z) * alpha, alpha, to);
}

HWY_INLINE Float visibilityOf(const Illumination& illumination, int shadow, int i) {
  const bool shadowed = shadow != LightRig::kNoShadow && !illumination.visibility.empty();
  return shadowed ? load(&illumination.visibility[shadow][i]) : Float(1.0F);
}

/// Lanes past the last point become 0: they might hold subnormal numbers, which are slow on some CPUs.
HWY_INLINE Float3 loadPoints(const Column3& from, int i, int count) {
  return select(firstLanes(count - i), load(from, i), {0.0F, 0.0F, 0.0F});
}

/// The usual case, kept to a few operations a light. Its parameters and powers are too small to overflow.
template <bool kBothSides>
void shadeUniformMatte(const Appearance& appearance, const Illumination& illumination, const SurfacePoints& points,
                       Rgba* front, Rgba* back) {
  const LightRig& lights = illumination.lights;
  const Float3 baseColor = readBaseColor(appearance, 0), reflectance = baseColor * (1 / kPi);
  const Float3 unlit =
      baseColor * broadcast(lights.ambient) * readFraction(appearance.occlusion, 0) + read(appearance.emission, 0);
  const int count = points.count;
  for (int i = 0; i < count; i += kLanes) {
    const Float3 normal = loadPoints(points.normal, i, count);
    Float3 onFront{0.0F, 0.0F, 0.0F}, onBack = onFront;
    for (const LightRig::Distant& light : lights.distant) {
      const Float cosine = dot(normal, broadcast(light.toLight)) * visibilityOf(illumination, light.shadow, i);
      onFront = fma(broadcast(light.power), positivePart(cosine), onFront);
      onBack = fma(broadcast(light.power), positivePart(-cosine), onBack);
    }
    storeOpaque(reflectance * onFront + unlit, front + i);
    if (kBothSides) storeOpaque(reflectance * onBack + unlit, back + i);
  }
}

/// The light that leaves each side.
struct Sides {
  /// `size` is the angle from the light's middle to its edge.
  template <class Surface>
  HWY_INLINE void add(const Surface& surface, const Float3& toLight, Float size, const Float3& power) {
    // A normal map may tip a point towards a light that is behind its surface, but cannot make it shine through.
    const Float cosine = dot(normal, toLight), side = dot(ownNormal, toLight);
    const Float3 reflected = surface.under(toLight, cosine, size) * power;
    front = select(min(cosine, side) > 0.0F, front + reflected, front);
    back = select(max(cosine, side) < 0.0F, back + reflected, back);
  }

  Float3 normal, ownNormal;
  Float3 front, back;
};

HWY_INLINE Float sumOf(const Float3& color) { return color.x + color.y + color.z; }

/// What a mirror as rough as the surface shows of a sky.
HWY_INLINE Float3 reflectionOf(const LightRig::Sky& sky, const MetallicRoughness& surface) {
  constexpr float kWidestMap = 0.3F, kLambertLobe = 0.9F;  // Radians.
  const Environment& environment = *sky.environment;
  const SkyPlace place = SkyPlace::of(surface.reflection(), sky.turns);
  const Float lobe = surface.lobeWidth(),
              toLambert = smoothstep((lobe - kWidestMap) * (1 / (kLambertLobe - kWidestMap)));
  const Float3 blurred =
      lookUp(environment.reflections, place, log2(lobe * (1 / environment.reflections.texelAngle())));
  return any(toLambert > 0.0F) ? mix(blurred, lookUp(environment.irradiance, place), toLambert) : blurred;
}

template <class Surface>
HWY_INLINE void addSky(const LightRig::Sky& sky, const Illumination& illumination, const Surface& surface, int i,
                       Float occlusion, Sides& sides) {
  Float3 stoppedInFront{0.0F, 0.0F, 0.0F}, stoppedBehind = stoppedInFront;
  for (const LightRig::Distant& glow : sky.glows) {
    const Float cosine = dot(sides.normal, broadcast(glow.toLight));
    const Float3 stopped = broadcast(glow.power / kPi) * (1.0F - visibilityOf(illumination, glow.shadow, i));
    stoppedInFront = fma(stopped, positivePart(cosine), stoppedInFront);
    stoppedBehind = fma(stopped, positivePart(-cosine), stoppedBehind);
  }
  Float3 reflection{0.0F, 0.0F, 0.0F};
  if constexpr (std::is_same_v<Surface, MetallicRoughness>) {
    reflection = reflectionOf(sky, surface) * broadcast(sky.power);
  }

  const auto onSide = [&](const SkyPlace& facing, const Float3& stopped) HWY_ATTR {
    const Float3 open = lookUp(sky.environment->irradiance, facing) * broadcast(sky.power), left = open - stopped;
    const Float3 diffuse{positivePart(left.x), positivePart(left.y), positivePart(left.z)};
    return surface.underSky(diffuse, reflection * (sumOf(diffuse) / max(sumOf(open), 1e-30F))) * occlusion;
  };
  const SkyPlace facing = SkyPlace::of(sides.normal, sky.turns);
  sides.front = sides.front + onSide(facing, stoppedInFront);
  sides.back = sides.back + onSide(facing.opposite(), stoppedBehind);
}

template <class Surface>
void shadeAny(const Appearance& appearance, const Illumination& illumination, const SurfacePoints& points, Rgba* front,
              Rgba* back) {
  const LightRig& lights = illumination.lights;
  const int count = points.count;
  for (int i = 0; i < count; i += kLanes) {
    const Float3 position = loadPoints(points.position, i, count), ownNormal = loadPoints(points.normal, i, count);
    const Float3 normal = appearance.normal != nullptr ? loadPoints(*appearance.normal, i, count) : ownNormal;
    const Float3 fromEye =
        illumination.eyes != nullptr ? position - loadPoints(*illumination.eyes, i, count) : position;
    const Surface surface(appearance, i, fromEye, normal);
    const Float occlusion = readFraction(appearance.occlusion, i);
    const Float3 ambient = broadcast(lights.ambient) * occlusion;
    const Float3 unlit = surface.underSky(ambient, ambient) + read(appearance.emission, i);
    Sides sides{normal, ownNormal, unlit, unlit};
    for (const LightRig::Distant& light : lights.distant) {
      const Float3 power = broadcast(light.power) * visibilityOf(illumination, light.shadow, i);
      sides.add(surface, broadcast(light.toLight), light.halfAngle, power);
    }
    for (const LightRig::Local& light : lights.local) {
      const Float3 offset = broadcast(light.position) - position;
      const Float inverseDepth = 1.0F / sqrt(max(dot(offset, offset), kLeastSquaredDistance));
      const Float3 toLight = offset * inverseDepth;
      const Float beam = smoothstep(dot(broadcast(light.beamAxis), toLight) + light.beamOffset);
      const Float fraction = beam * square(inverseDepth) * visibilityOf(illumination, light.shadow, i);
      sides.add(surface, toLight, inverseDepth * light.radius, broadcast(light.power) * fraction);
    }
    for (const LightRig::Sky& sky : lights.skies) addSky(sky, illumination, surface, i, occlusion, sides);
    const Float opacity = readFraction(appearance.opacity, i);
    storeFinite(sides.front, opacity, front + i);
    if (back != nullptr) storeFinite(sides.back, opacity, back + i);
  }
}

}  // namespace

void illuminateBatch(LightingModel model, const Appearance& appearance, const Illumination& illumination,
                     const SurfacePoints& points, Rgba* front, Rgba* back) {
  const auto kernel = model == LightingModel::kGlossy  ? shadeAny<MetallicRoughness>
                      : model == LightingModel::kMatte ? shadeAny<Lambert>
                      : back != nullptr                ? shadeUniformMatte<true>
                                                       : shadeUniformMatte<false>;
  kernel(appearance, illumination, points, front, back);
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(illuminateBatch);

void illuminate(LightingModel model, const Appearance& appearance, const Illumination& illumination,
                const SurfacePoints& points, Rgba* front, Rgba* back) {
  HWY_DYNAMIC_DISPATCH(illuminateBatch)(model, appearance, illumination, points, front, back);
}

}  // namespace olema
#endif
