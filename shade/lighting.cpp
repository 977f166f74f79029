// Sums the lights over a batch of points. Both sides are shaded in one pass: each light adds to the side that faces it.
#include "shade/lighting.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shade/lighting.cpp"
#include <hwy/foreach_target.h>

#include "core/simd-inl.h"
#include "shade/maths-inl.h"
#include "shade/reflectance-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// Keeps the fall-off finite at a light's own position.
constexpr float kLeastSquaredDistance = 1e-20F;

/// A NaN gives 0.
HWY_INLINE Float positivePart(Float x) { return select(x > 0.0F, x, 0.0F); }

HWY_INLINE void storeOpaque(const Float3& color, Rgba* to) { storeColors(color.x, color.y, color.z, 1.0F, to); }

HWY_INLINE void storeFinite(const Float3& color, Rgba* to) {
  storeOpaque({finiteResult(color.x), finiteResult(color.y), finiteResult(color.z)}, to);
}

/// Lanes past the last point become 0: they might hold subnormal numbers, which are slow on some CPUs.
HWY_INLINE Float3 loadPoints(const Column3& from, int i, int count) {
  return select(firstLanes(count - i), load(from, i), {0.0F, 0.0F, 0.0F});
}

/// The usual case, kept to a few operations a light. Its parameters and powers are too small to overflow.
template <bool kBothSides>
void shadeUniformMatte(const Appearance& appearance, const LightRig& lights, const SurfacePoints& points, Rgba* front,
                       Rgba* back) {
  const Float3 baseColor = readBaseColor(appearance, 0), reflectance = baseColor * (1 / kPi);
  const Float3 unlit = baseColor * broadcast(lights.ambient) + read(appearance.emission, 0);
  const int count = points.count;
  for (int i = 0; i < count; i += kLanes) {
    const Float3 normal = loadPoints(points.normal, i, count);
    Float3 onFront{0.0F, 0.0F, 0.0F}, onBack = onFront;
    for (const LightRig::Distant& light : lights.distant) {
      const Float cosine = dot(normal, broadcast(light.toLight));
      onFront = fma(broadcast(light.power), positivePart(cosine), onFront);
      onBack = fma(broadcast(light.power), positivePart(-cosine), onBack);
    }
    storeOpaque(reflectance * onFront + unlit, front + i);
    if (kBothSides) storeOpaque(reflectance * onBack + unlit, back + i);
  }
}

/// The light that leaves each side.
struct Sides {
  template <class Surface>
  HWY_INLINE void add(const Surface& surface, const Float3& normal, const Float3& toLight, const Float3& power) {
    const Float cosine = dot(normal, toLight);
    const Float3 reflected = surface.under(toLight, cosine) * power;
    front = select(cosine > 0.0F, front + reflected, front);
    back = select(cosine < 0.0F, back + reflected, back);
  }

  Float3 front, back;
};

template <class Surface>
void shadeAny(const Appearance& appearance, const LightRig& lights, const SurfacePoints& points, Rgba* front,
              Rgba* back) {
  const int count = points.count;
  for (int i = 0; i < count; i += kLanes) {
    const Float3 position = loadPoints(points.position, i, count), normal = loadPoints(points.normal, i, count);
    const Surface surface(appearance, i, position, normal);
    const Float3 unlit = surface.underAmbient() * broadcast(lights.ambient) + read(appearance.emission, i);
    Sides sides{unlit, unlit};
    for (const LightRig::Distant& light : lights.distant) {
      sides.add(surface, normal, broadcast(light.toLight), broadcast(light.power));
    }
    for (const LightRig::Local& light : lights.local) {
      const Float3 offset = broadcast(light.position) - position;
      const Float nearness = 1.0F / sqrt(max(dot(offset, offset), kLeastSquaredDistance));
      const Float3 toLight = offset * nearness;
      const Float beam = smoothstep(dot(broadcast(light.beamAxis), toLight) + light.beamOffset);
      sides.add(surface, normal, toLight, broadcast(light.power) * (beam * square(nearness)));
    }
    storeFinite(sides.front, front + i);
    if (back != nullptr) storeFinite(sides.back, back + i);
  }
}

}  // namespace

void illuminateBatch(LightingModel model, const Appearance& appearance, const LightRig& lights,
                     const SurfacePoints& points, Rgba* front, Rgba* back) {
  const auto kernel = model == LightingModel::kGlossy  ? shadeAny<MetallicRoughness>
                      : model == LightingModel::kMatte ? shadeAny<Lambert>
                      : back != nullptr                ? shadeUniformMatte<true>
                                                       : shadeUniformMatte<false>;
  kernel(appearance, lights, points, front, back);
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(illuminateBatch);

void illuminate(LightingModel model, const Appearance& appearance, const LightRig& lights, const SurfacePoints& points,
                Rgba* front, Rgba* back) {
  HWY_DYNAMIC_DISPATCH(illuminateBatch)(model, appearance, lights, points, front, back);
}

}  // namespace olema
#endif
