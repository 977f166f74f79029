// Sums the lights over a batch of points. Both sides are shaded in one pass: each light adds to the side that faces it.
#include "shade/light/lighting.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shade/light/lighting.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/simd-inl.h"
#include "shade/expression/maths-inl.h"
#include "shade/light/panorama-inl.h"
#include "shade/light/rectangle-inl.h"
#include "shade/light/sky_reflection-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// Keeps the fall-off finite at a light's own position.
constexpr float kLeastSquaredDistance = 1e-20F;

/// A NaN gives 0.
HWY_INLINE Float positivePart(Float x) { return select(x > 0.0F, x, 0.0F); }

HWY_INLINE void storeOpaque(const Float3& color, Rgba* to) { storeColors(color.x, color.y, color.z, 1.0F, to); }

HWY_INLINE void storeFinite(const Float3& color, Float opacity, Float alpha, Rgba* to) {
  storeColors(finiteResult(color.x) * opacity, finiteResult(color.y) * opacity, finiteResult(color.z) * opacity, alpha,
              to);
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
  const Float3 baseColor = readColor(appearance.baseColor, 0), reflectance = baseColor * (1 / kPi);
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

/// Sums the light that leaves each side of a vector of points.
template <class Brdf>
class LightSum {
 public:
  static constexpr bool kGlossy = !std::is_same_v<Brdf, Lambert>, kLayered = std::is_same_v<Brdf, LayeredBrdf>;

  HWY_INLINE LightSum(const Appearance& appearance, const Illumination& illumination, const SurfacePoints& points,
                      int i)
      : traced_(illumination.traced),
        i_(i),
        position_(loadPoints(points.position, i, points.count)),
        ownNormal_(loadPoints(points.normal, i, points.count)),
        normal_(mapped(appearance.normal, points.count)),
        fromEye_(illumination.eyes != nullptr       ? position_ - loadPoints(*illumination.eyes, i, points.count)
                 : illumination.lights.parallelView ? broadcast(*illumination.lights.parallelView)
                                                    : position_),
        brdf_(makeBrdf(appearance, points.count)) {
    Float3 emission = read(appearance.emission, i);
    if constexpr (kLayered) emission = emission * brdf_.underCoat();
    sides = {emission, emission};
    if constexpr (kGlossy) {
      if (HWY_UNLIKELY(illumination.only)) {
        sides = {grey(0.0F), grey(0.0F)};
        brdf_.keepOnly(illumination.only->lobe);
      }
    }
    if (kGlossy && appearance.normals.steps[0] != nullptr && !illumination.lights.lamps.empty()) {
      measureSpacing(points, illumination.eyes == nullptr && illumination.lights.parallelView);
    }
  }

  /// All but the lamps: what comes from every direction.
  HWY_INLINE void addSurroundings(const LightRig& lights, Float occlusion) {
    std::array<Float3, 2> diffuse{broadcast(lights.ambient), broadcast(lights.ambient)};
    Float3 unblocked = diffuse[0], blockable = broadcast(Vec3f(0));
    for (const LightRig::Sky& sky : lights.skies) {
      const bool isTraced = sky.shadowed && traced_ != nullptr;
      if constexpr (kGlossy) {
        Float3& sum = isTraced ? blockable : unblocked;
        if (!isTraced || any((reflectionOpenness(0) > 0.0F) | (reflectionOpenness(1) > 0.0F))) {
          sum = sum + baseReflectionOf(sky) * broadcast(sky.power);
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
        const Float baked = bakedPartOf(occlusion, side);
        onDiffuse = fma(load(light.diffuse, i_), baked, onDiffuse);
        if constexpr (kGlossy) {
          const Float open = reflectionOpenness(side);
          onSpecular = fma(fma(blockable, open, load(light.reflection, i_)), baked,
                           onSpecular * lerp(open, 1.0F, dullness(brdf_.lobe())));
        }
      }
      sides[side] = sides[side] + brdf_.reflect(onDiffuse, onSpecular);
    }
    if constexpr (kLayered) {
      if (brdf_.layers().coat) addToBoth(surroundingsOfCoat(lights) * (brdf_.coatAlbedo() * occlusion));
    }
  }

  /// White light from all round, for the specular lobes alone. It needs traced light.
  HWY_INLINE void addEvenLight(Float occlusion) {
    for (int side = 0; side < 2; ++side) {
      sides[side] = sides[side] + brdf_.reflect(grey(0.0F), grey(bakedPartOf(occlusion, side)));
    }
    if constexpr (kLayered) {
      if (brdf_.layers().coat) addToBoth(grey(brdf_.coatAlbedo() * occlusion));
    }
  }

  HWY_INLINE void addLamp(const Lamp& lamp, Interval exposure) {
    const std::array<Float3, 2> visible{visibility(lamp, 0), visibility(lamp, 1)};
    // A ray's hit has only one side's light, and the other may be anything.
    if (!any((greatestOf(visible[0]) > 0.0F) | (greatestOf(visible[1]) > 0.0F))) return;
    if (HWY_LIKELY(lamp.kind == Lamp::Kind::kLocal && !lamp.moves())) return addLocalLamp(lamp, visible);
    // Each place on its path counts for as much of the exposure as it lasts.
    const auto steps = float(std::max<size_t>(lamp.path.size(), 1));
    for (int index = int(exposure.low * steps); float(index) < exposure.high * steps; ++index) {
      const Lamp* still = &lamp;
      Float weight = 1.0F;
      if (HWY_UNLIKELY(lamp.moves())) {
        const auto step = float(index);
        still = &lamp.at((step + 0.5F) / steps);
        weight =
            (std::min(exposure.high, (step + 1) / steps) - std::max(exposure.low, step / steps)) / exposure.width();
      }
      addStillLamp(*still, {visible[0] * weight, visible[1] * weight});
    }
  }

  /// Returns the fraction of the light behind that is left to transparency, if the surface is drawn as a pane.
  HWY_INLINE Float addTransmission(const Appearance& appearance, bool isPane, bool isEven) {
    if constexpr (kLayered) {
      if (!brdf_.layers().glass || traced_ == nullptr) return 0.0F;
      const Float frosted = smoothstep((read(appearance.roughness, i_) - kClearPaneRoughness) *
                                       (1 / (kFrostedPaneRoughness - kClearPaneRoughness)));
      const Float clear = isPane ? min(leastOf(brdf_.transmittance()), kClearestPane) * (1.0F - frosted) : 0.0F;
      addToBoth((brdf_.transmittance() - grey(clear)) *
                (isEven ? grey(1.0F) : load(traced_->behindGlass.surfaces, i_)));
      return clear;
    }
    return 0.0F;
  }

 private:
  HWY_INLINE void measureSpacing(const SurfacePoints& points, bool isViewParallel) {
    const Float perSquaredDistance = 1.0F / max(dot(fromEye_, fromEye_), kLeastSquaredDistance);
    Float squared = 0.0F;
    for (const SurfaceSteps<Column>& steps : points.steps) {
      const Float3 across = cross(loadPoints(steps.position, i_, points.count), fromEye_);
      squared = max(squared, dot(across, across));
    }
    spacing_ = sqrt(squared * perSquaredDistance);
    // A ray's footprint has been growing since the camera, however near its last start is.
    const Float perSquaredWay = min(perSquaredDistance, 1.0F / max(dot(position_, position_), kLeastSquaredDistance));
    if (!isViewParallel) angleOfSpacing_ = spacing_ * sqrt(perSquaredWay);
  }

  /// A lamp that looked any smaller in a flat mirror would fall between the points, and blink.
  [[nodiscard]] HWY_INLINE Float sizeInMirror(Float size, Float inverseDistance) const {
    return max(size, fma(spacing_, inverseDistance, angleOfSpacing_));
  }

  [[nodiscard]] HWY_INLINE Float3 mapped(const Column3* normals, int count) const {
    return normals != nullptr ? loadPoints(*normals, i_, count) : ownNormal_;
  }

  [[nodiscard]] HWY_INLINE Brdf makeBrdf(const Appearance& appearance, int count) const {
    if constexpr (kLayered) {
      return {appearance, i_, fromEye_, normal_, mapped(appearance.coatNormal, count)};
    } else {
      return {appearance, i_, fromEye_, normal_};
    }
  }

  /// The material's occlusion is the same effect as the traced one, baked, so only the darker counts.
  [[nodiscard]] HWY_INLINE Float bakedPartOf(Float occlusion, int side) const {
    const Float openness = load(&(*traced_)[side].openness[i_]);
    return select(occlusion < openness, occlusion / openness, 1.0F);
  }

  [[nodiscard]] HWY_INLINE Float reflectionOpenness(int side) const {
    return load(&(*traced_)[side].reflectionOpenness[i_]);
  }

  /// How far the lights that are never blocked show in a lobe whatever is in their way.
  HWY_INLINE static Float dullness(const SpecularLobe& lobe) {
    return smoothstep((lobe.roughness() - kMirrorRoughness) * (1 / (kGlossRoughness - kMirrorRoughness)));
  }

  [[nodiscard]] HWY_INLINE Float3 visibility(const Lamp& lamp, int side) const {
    if (traced_ == nullptr || !lamp.isShadowed()) return grey(1.0F);
    const IncidentLight& light = (*traced_)[side];
    const auto component = [&](int which) HWY_ATTR {
      return load(&light.visibility[light.isTinted ? which : 0][lamp.channel][i_]);
    };
    return {component(0), component(1), component(2)};
  }

  [[nodiscard]] HWY_INLINE Float3 baseReflectionOf(const LightRig::Sky& sky) const {
    if constexpr (kLayered) {
      if (brdf_.layers().anisotropy) return reflectionOf(sky, brdf_.lobe(), brdf_.grain());
    }
    return reflectionOf(sky, brdf_.lobe());
  }

  [[nodiscard]] HWY_INLINE Float3 surroundingsOfCoat(const LightRig& lights) const {
    const Float open = traced_ != nullptr ? load(&traced_->coat.openness[i_]) : 1.0F;
    Float3 sum = broadcast(lights.ambient) * open;
    for (const LightRig::Sky& sky : lights.skies) {
      if (any(open > 0.0F)) sum = fma(reflectionOf(sky, brdf_.coat()) * broadcast(sky.power), open, sum);
    }
    return traced_ != nullptr ? sum + load(traced_->coat.surfaces, i_) : sum;
  }

  HWY_INLINE void addToBoth(const Float3& light) { sides = {sides[0] + light, sides[1] + light}; }

  HWY_INLINE void addStillLamp(const Lamp& lamp, const std::array<Float3, 2>& visible) {
    if (lamp.kind == Lamp::Kind::kArea) return addRectangle(lamp, visible);
    if (lamp.kind == Lamp::Kind::kDistant) {
      return addFrom(broadcast(lamp.position), sizeInMirror(lamp.radius, 0.0F), broadcast(lamp.power), visible);
    }
    addLocalLamp(lamp, visible);
  }

  HWY_INLINE void addLocalLamp(const Lamp& lamp, const std::array<Float3, 2>& visible) {
    const Float3 offset = broadcast(lamp.position) - position_;
    const Float squared = max(dot(offset, offset), kLeastSquaredDistance);
    // The root and the quotient do not wait for each other.
    Float falloff = 1.0F / squared;
    const Float inverseDistance = sqrt(squared) * falloff;
    const Float3 toLight = offset * inverseDistance;
    if (lamp.hasBeam()) {
      // The twin of Lamp::beam.
      const Float inside = dot(broadcast(lamp.beamAxis), toLight) + lamp.beamOffset;
      falloff = falloff * (lamp.fadesAsSquare ? square(clamp(inside, 0.0F, 1.0F)) : smoothstep(inside)) *
                (1.0F - square(min(squared * lamp.perRangeSquared, 1.0F)));
    }
    addFrom(toLight, sizeInMirror(inverseDistance * lamp.radius, inverseDistance), broadcast(lamp.power) * falloff,
            visible);
  }

  /// `size` is the angle from the lamp's middle to its edge.
  HWY_INLINE void addFrom(const Float3& toLight, Float size, const Float3& irradiance,
                          const std::array<Float3, 2>& visible) {
    const Float side = dot(ownNormal_, toLight);
    const Float3 arriving = select(side > 0.0F, visible[0], visible[1]);
    // A normal map may tip a point towards a light that is behind its surface, but cannot make it shine through.
    const auto add = [&](const Float3& reflected, Float cosine) HWY_ATTR {
      const Float3 light = reflected * (irradiance * arriving);
      const Mask isLit = greatestOf(arriving) > 0.0F;
      sides[0] = select((min(cosine, side) > 0.0F) & isLit, sides[0] + light, sides[0]);
      sides[1] = select((max(cosine, side) < 0.0F) & isLit, sides[1] + light, sides[1]);
    };
    const Float cosine = dot(normal_, toLight);
    add(brdf_.evaluate(toLight, cosine, size), cosine);
    if constexpr (kLayered) {
      if (!brdf_.layers().coat) return;
      const Float coatCosine = dot(brdf_.coat().normal(), toLight);
      add(grey(brdf_.evaluateCoat(toLight, coatCosine, size)), coatCosine);
    }
  }

  HWY_INLINE void addRectangle(const Lamp& lamp, const std::array<Float3, 2>& visible) {
    const RectangleCorners corners = cornersFrom(lamp, position_);
    const Mask inFront = dot(corners[0], broadcast(lamp.beamAxis)) > 0.0F;
    for (int side = 0; side < 2; ++side) {
      const Mask lit = inFront & (greatestOf(visible[side]) > 0.0F);
      if (!any(lit)) continue;
      const float sign = side == 0 ? 1 : -1;
      const Float3 normal = normal_ * sign, power = broadcast(lamp.power) * visible[side];
      const Float diffuse = formFactor(corners, normal);
      Float specular = 0.0F, coat = 0.0F;
      if constexpr (kGlossy) {
        const Mask shows = (diffuse > 0.0F) & (dot(normal, fromEye_) < 0.0F);
        RectangleCorners seen = corners;
        if constexpr (kLayered) {
          if (brdf_.layers().anisotropy) seen = unstretched(corners, brdf_.lobe(), brdf_.grain());
          if (brdf_.layers().coat) {
            coat = select(shows, brdf_.coatAlbedo() * lobeCoverage(corners, brdf_.coat(), brdf_.coat().normal() * sign),
                          0.0F);
          }
        }
        specular = select(shows, lobeCoverage(seen, brdf_.lobe(), normal), 0.0F);
      }
      sides[side] =
          select(lit, sides[side] + fma(power, coat, brdf_.reflect(power * diffuse, power * specular)), sides[side]);
    }
  }

  const IncidentSides* traced_;
  int i_;
  Float3 position_, ownNormal_, normal_, fromEye_;
  Brdf brdf_;
  Float spacing_ = 0.0F, angleOfSpacing_ = 0.0F;  ///< Of the points, across the view; 0 where highlights are broad.

 public:
  std::array<Float3, 2> sides;
};

template <class Brdf>
void shadeAny(const Appearance& appearance, const Illumination& illumination, const SurfacePoints& points, Rgba* front,
              Rgba* back) {
  const LightPart part = illumination.only.value_or(LightPart());
  for (int i = 0; i < points.count; i += kLanes) {
    LightSum<Brdf> sum(appearance, illumination, points, i);
    const Float occlusion = readFraction(appearance.occlusion, i);
    if (part.isEven) sum.addEvenLight(part.ofSurroundings ? occlusion : 1.0F);
    if (!part.isEven && part.ofSurroundings) sum.addSurroundings(illumination.lights, occlusion);
    if (!part.isEven && part.ofLamps) {
      for (const Lamp& lamp : illumination.lights.lamps) sum.addLamp(lamp, illumination.exposure);
    }
    const Float opacity = readFraction(appearance.opacity, i);
    const Float alpha = opacity * (1.0F - sum.addTransmission(appearance, illumination.isPane, part.isEven));
    storeFinite(sum.sides[0], opacity, alpha, front + i);
    if (back != nullptr) storeFinite(sum.sides[1], opacity, alpha, back + i);
  }
}

}  // namespace

void illuminateBatch(LightingModel model, const Appearance& appearance, const Illumination& illumination,
                     const SurfacePoints& points, Rgba* front, Rgba* back) {
  const auto kernel = model == LightingModel::kLayered  ? shadeAny<LayeredBrdf>
                      : model == LightingModel::kGlossy ? shadeAny<MetallicRoughness>
                      : model == LightingModel::kMatte  ? shadeAny<Lambert>
                      : back != nullptr                 ? shadeUniformMatte<true>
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
