// Sums the lights over a batch of points. Both sides are shaded in one pass: each light adds to the side that faces it.
#include "shade/light/lighting.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shade/light/lighting.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/simd-inl.h"
#include "shade/expression/maths-inl.h"
#include "shade/light/panorama-inl.h"
#include "shade/light/rectangle-inl.h"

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
    for (const Lamp& light : lights.lamps) {
      const Float cosine = dot(normal, broadcast(light.position));
      onFront = fma(broadcast(light.power), positivePart(cosine), onFront);
      onBack = fma(broadcast(light.power), positivePart(-cosine), onBack);
    }
    storeOpaque(reflectance * onFront + unlit, front + i);
    if (kBothSides) storeOpaque(reflectance * onBack + unlit, back + i);
  }
}

/// Towards grazing angles a lobe narrows across the plane of incidence, which draws a polished floor's reflections into
/// streaks. A few sharper lookups along that plane make one.
HWY_INLINE Float3 streakOf(const LightRig::Sky& sky, const MetallicRoughness& surface, Float narrowing) {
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
  const Float lobe = surface.lobeWidth(), level = log2(lobe * narrowing * (1 / panorama.texelAngle()));
  const Float stretch = sqrt(max(1.0F - square(narrowing), 0.0F));
  const Float3 middle = surface.reflection(), step = surface.acrossReflection() * (lobe * stretch);
  Float3 sum{0.0F, 0.0F, 0.0F};
  for (const Tap& tap : kTaps) {
    const SkyPlace place = SkyPlace::of(fma(step, tap.offset, middle), sky.turns);
    sum = fma(lookUp(panorama, place, fma(stretch, tap.level, level)), tap.weight, sum);
  }
  return sum;
}

/// What a mirror as rough as the surface shows of a sky.
HWY_INLINE Float3 reflectionOf(const LightRig::Sky& sky, const MetallicRoughness& surface) {
  constexpr float kWidestMap = 0.3F, kLambertLobe = 0.9F;  // Radians.
  const Environment& environment = *sky.environment;
  const SkyPlace place = SkyPlace::of(surface.reflection(), sky.turns);
  const Float lobe = surface.lobeWidth(),
              toLambert = smoothstep((lobe - kWidestMap) * (1 / (kLambertLobe - kWidestMap)));
  Float3 blurred = lookUp(environment.reflections, place, log2(lobe * (1 / environment.reflections.texelAngle())));
  const Float narrowing =
      lerp(clamp(surface.eyeCosine() * 1.3F, 0.4F, 1.0F), 1.0F, smoothstep(lobe * (1 / kWidestMap)));
  const Mask streaks = (narrowing < 1.0F) & (lobe > environment.reflections.texelAngle());
  if (any(streaks)) blurred = select(streaks, streakOf(sky, surface, narrowing), blurred);
  return any(toLambert > 0.0F) ? mix(blurred, lookUp(environment.irradiance, place), toLambert) : blurred;
}

/// Sums the light that leaves each side of a vector of points.
template <class Brdf>
class LightSum {
 public:
  static constexpr bool kGlossy = std::is_same_v<Brdf, MetallicRoughness>;

  HWY_INLINE LightSum(const Appearance& appearance, const Illumination& illumination, const SurfacePoints& points,
                      int i)
      : traced_(illumination.traced),
        i_(i),
        position_(loadPoints(points.position, i, points.count)),
        ownNormal_(loadPoints(points.normal, i, points.count)),
        normal_(appearance.normal != nullptr ? loadPoints(*appearance.normal, i, points.count) : ownNormal_),
        fromEye_(illumination.eyes != nullptr ? position_ - loadPoints(*illumination.eyes, i, points.count)
                                              : position_),
        brdf_(appearance, i, fromEye_, normal_),
        sides{read(appearance.emission, i), read(appearance.emission, i)} {}

  /// All but the lamps: what comes from every direction.
  HWY_INLINE void addSurroundings(const LightRig& lights, Float occlusion) {
    std::array<Float3, 2> diffuse{broadcast(lights.ambient), broadcast(lights.ambient)};
    Float3 unblocked = diffuse[0], blockable = broadcast(Vec3f(0));
    for (const LightRig::Sky& sky : lights.skies) {
      const bool isTraced = sky.shadowed && traced_ != nullptr;
      if constexpr (kGlossy) {
        Float3& sum = isTraced ? blockable : unblocked;
        if (!isTraced || any((reflectionOpenness(0) > 0.0F) | (reflectionOpenness(1) > 0.0F))) {
          sum = sum + reflectionOf(sky, brdf_) * broadcast(sky.power);
        }
      }
      if (isTraced) continue;
      const SkyPlace facing = SkyPlace::of(normal_, sky.turns);
      diffuse[0] = diffuse[0] + lookUp(sky.environment->irradiance, facing) * broadcast(sky.power);
      diffuse[1] = diffuse[1] + lookUp(sky.environment->irradiance, facing.opposite()) * broadcast(sky.power);
    }
    for (int side = 0; side < 2; ++side) {
      Float3 onDiffuse = diffuse[side] * occlusion, onSpecular = unblocked * occlusion;
      if (traced_ != nullptr) {
        const IncidentLight& light = (*traced_)[side];
        // The material's occlusion is the same effect as the traced one, baked, so only the darker counts.
        const Float openness = load(&light.openness[i_]);
        const Float baked = select(occlusion < openness, occlusion / openness, 1.0F);
        onDiffuse = fma(load(light.diffuse, i_), baked, onDiffuse);
        if constexpr (kGlossy) {
          const Float open = reflectionOpenness(side);
          const Float dull =
              smoothstep((brdf_.roughness() - kMirrorRoughness) * (1 / (kGlossRoughness - kMirrorRoughness)));
          onSpecular =
              fma(fma(blockable, open, load(light.reflection, i_)), baked, onSpecular * lerp(open, 1.0F, dull));
        }
      }
      sides[side] = sides[side] + brdf_.reflect(onDiffuse, onSpecular);
    }
  }

  HWY_INLINE void addLamp(const Lamp& lamp) {
    if (traced_ != nullptr && lamp.isShadowed() && !any((visibility(lamp, 0) > 0.0F) | (visibility(lamp, 1) > 0.0F))) {
      return;
    }
    if (lamp.kind == Lamp::Kind::kArea) return addRectangle(lamp);
    if (lamp.kind == Lamp::Kind::kDistant) return addFrom(lamp, broadcast(lamp.position), lamp.radius, 1.0F);
    const Float3 offset = broadcast(lamp.position) - position_;
    const Float inverseDistance = 1.0F / sqrt(max(dot(offset, offset), kLeastSquaredDistance));
    const Float3 toLight = offset * inverseDistance;
    const Float beam = smoothstep(dot(broadcast(lamp.beamAxis), toLight) + lamp.beamOffset);
    addFrom(lamp, toLight, inverseDistance * lamp.radius, beam * square(inverseDistance));
  }

 private:
  [[nodiscard]] HWY_INLINE Float reflectionOpenness(int side) const {
    return load(&(*traced_)[side].reflectionOpenness[i_]);
  }

  [[nodiscard]] HWY_INLINE Float visibility(const Lamp& lamp, int side) const {
    if (traced_ == nullptr || !lamp.isShadowed()) return 1.0F;
    return load(&(*traced_)[side].visibility[lamp.channel][i_]);
  }

  /// `size` is the angle from the lamp's middle to its edge.
  HWY_INLINE void addFrom(const Lamp& lamp, const Float3& toLight, Float size, Float fraction) {
    // A normal map may tip a point towards a light that is behind its surface, but cannot make it shine through.
    const Float cosine = dot(normal_, toLight), side = dot(ownNormal_, toLight);
    const Float visible = select(cosine > 0.0F, visibility(lamp, 0), visibility(lamp, 1));
    const Float3 reflected = brdf_.evaluate(toLight, cosine, size) * (broadcast(lamp.power) * (fraction * visible));
    sides[0] = select((min(cosine, side) > 0.0F) & (visible > 0.0F), sides[0] + reflected, sides[0]);
    sides[1] = select((max(cosine, side) < 0.0F) & (visible > 0.0F), sides[1] + reflected, sides[1]);
  }

  HWY_INLINE void addRectangle(const Lamp& lamp) {
    const RectangleCorners corners = cornersFrom(lamp, position_);
    const Mask inFront = dot(corners[0], broadcast(lamp.beamAxis)) > 0.0F;
    for (int side = 0; side < 2; ++side) {
      const Float visible = visibility(lamp, side);
      const Mask lit = inFront & (visible > 0.0F);
      if (!any(lit)) continue;
      const Float3 normal = normal_ * (side == 0 ? 1.0F : -1.0F), power = broadcast(lamp.power) * visible;
      const Float diffuse = formFactor(corners, normal);
      Float specular = 0.0F;
      if constexpr (kGlossy) {
        specular =
            select((diffuse > 0.0F) & (dot(normal, fromEye_) < 0.0F), lobeCoverage(corners, brdf_, normal), 0.0F);
      }
      sides[side] = select(lit, sides[side] + brdf_.reflect(power * diffuse, power * specular), sides[side]);
    }
  }

  const IncidentSides* traced_;
  int i_;
  Float3 position_, ownNormal_, normal_, fromEye_;
  Brdf brdf_;

 public:
  std::array<Float3, 2> sides;
};

template <class Brdf>
void shadeAny(const Appearance& appearance, const Illumination& illumination, const SurfacePoints& points, Rgba* front,
              Rgba* back) {
  for (int i = 0; i < points.count; i += kLanes) {
    LightSum<Brdf> sum(appearance, illumination, points, i);
    sum.addSurroundings(illumination.lights, readFraction(appearance.occlusion, i));
    for (const Lamp& lamp : illumination.lights.lamps) sum.addLamp(lamp);
    const Float opacity = readFraction(appearance.opacity, i);
    storeFinite(sum.sides[0], opacity, front + i);
    if (back != nullptr) storeFinite(sum.sides[1], opacity, back + i);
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
