// The BRDFs. Each class gives the fraction of a light's power that leaves towards the eye, from whichever
// side of the surface that light is on.
#if defined(OLEMA_SHADE_BRDF_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_SHADE_BRDF_INL_H
#undef OLEMA_SHADE_BRDF_INL_H
#else
#define OLEMA_SHADE_BRDF_INL_H
#endif

#include "core/simd/fours-inl.h"
#include "shade/expression/maths-inl.h"
#include "shade/material/albedo_table.h"
#include "shade/material/appearance.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

HWY_INLINE Float read(const Parameter& parameter, int i) {
  return parameter.varying != nullptr ? load(&(*parameter.varying)[i]) : Float(parameter.constant);
}

HWY_INLINE Float readFraction(const Parameter& parameter, int i) { return clamp(read(parameter, i), 0.0F, 1.0F); }

HWY_INLINE Float3 read(const std::array<Parameter, 3>& color, int i) {
  return {read(color[0], i), read(color[1], i), read(color[2], i)};
}

HWY_INLINE Float3 readBaseColor(const Appearance& appearance, int i) {
  const Float3 color = read(appearance.baseColor, i);
  return {max(color.x, 0.0F), max(color.y, 0.0F), max(color.z, 0.0F)};
}

class Lambert {
 public:
  HWY_INLINE Lambert(const Appearance& appearance, int i, const Float3& /*fromEye*/, const Float3& /*normal*/)
      : baseColor_(readBaseColor(appearance, i)) {}

  [[nodiscard]] HWY_INLINE Float3 reflect(const Float3& diffuse, const Float3& /*reflection*/) const {
    return baseColor_ * diffuse;
  }
  [[nodiscard]] HWY_INLINE Float3 evaluate(const Float3& /*toLight*/, Float cosine, Float /*size*/) const {
    return baseColor_ * (abs(cosine) * (1 / kPi));
  }

 private:
  Float3 baseColor_;
};

/// glTF's model: GGX microfacets with height-correlated Smith masking and Schlick's Fresnel term, as a metal or as a
/// clear layer over a Lambert base. The eye is mirrored onto the light's side of the surface, so a silhouette, where
/// interpolated normals tip away from the eye, shows no rim.
class MetallicRoughness {
 public:
  HWY_INLINE MetallicRoughness(const Appearance& appearance, int i, const Float3& fromEye, const Float3& normal)
      : baseColor_(readBaseColor(appearance, i)),
        normal_(normal),
        metallic_(readFraction(appearance.metallic, i)),
        roughness_(clamp(read(appearance.roughness, i), kLeastRoughness, 1.0F)),
        specular_(readFraction(appearance.specular, i)),
        alphaSquared_(square(square(roughness_))) {
    const Float3 toEye = normalize(fromEye) * -1.0F;
    const Float cosine = dot(normal, toEye);
    eyeTangent_ = fma(normal, -cosine, toEye);
    eyeNormal_ = normal * cosine;
    eyeCosine_ = clamp(abs(cosine), kLeastCosine, 1.0F);
    eyeMasking_ = masking(eyeCosine_);
    findAlbedos();
  }

  /// Of light that has been averaged over each lobe.
  [[nodiscard]] HWY_INLINE Float3 reflect(const Float3& diffuse, const Float3& reflection) const {
    return diffuseAlbedo_ * diffuse + specularAlbedo_ * reflection;
  }

  /// The middle of the highlight's lobe, which roughness draws from the mirror's direction towards the normal.
  [[nodiscard]] HWY_INLINE Float3 reflection() const {
    const Float3 facing = normalize(eyeNormal_);
    return fma(facing - (eyeNormal_ - eyeTangent_), square(roughness_), eyeNormal_ - eyeTangent_);
  }
  /// At right angles to the mirror's direction, in the plane of incidence.
  [[nodiscard]] HWY_INLINE Float3 acrossReflection() const {
    return normalize(fma(eyeTangent_ - eyeNormal_, eyeCosine_, normalize(eyeNormal_)));
  }
  [[nodiscard]] HWY_INLINE Float roughness() const { return roughness_; }
  [[nodiscard]] HWY_INLINE Float eyeCosine() const { return eyeCosine_; }

  /// In radians.
  [[nodiscard]] HWY_INLINE Float lobeWidth() const { return 1.5F * square(roughness_); }

  /// A light's `size`, in radians from its middle, spreads its highlight as more roughness would.
  [[nodiscard]] HWY_INLINE Float3 evaluate(const Float3& toLight, Float cosine, Float size) const {
    const Float alphaSquared = min(alphaSquared_ + square(size * 0.35F), 1.0F);
    const Float lightCosine = abs(cosine);
    // The half vector, not normalized, is kept in two parts: 1 - cos^2 would lose a sharp highlight to rounding.
    const Float3 halfTangent = fma(normal_, -cosine, toLight) + eyeTangent_;
    const Float across = dot(halfTangent, halfTangent), along = square(lightCosine + eyeCosine_);
    const Float halfSquared = across + along;
    const Float spread = fma(alphaSquared, along, across);
    const Float shadowing = fma(lightCosine, eyeMasking_, eyeCosine_ * masking(lightCosine));
    const Float highlight = alphaSquared * square(halfSquared) / (2 * kPi * square(spread) * shadowing);
    return blend(lightCosine * (1 / kPi), lightCosine * highlight, grazing(0.5F * sqrt(halfSquared)));
  }

 private:
  /// A sharper highlight would fall between shading points.
  static constexpr float kLeastRoughness = 0.045F;
  static constexpr float kLeastCosine = 1e-4F;

  /// Schlick's weight: how far reflectance has risen from its head-on value towards 1.
  HWY_INLINE static Float grazing(Float cosine) { return square(square(1.0F - cosine)) * (1.0F - cosine); }

  [[nodiscard]] HWY_INLINE Float masking(Float cosine) const { return sqrt(lerp(alphaSquared_, 1.0F, square(cosine))); }

  /// Bilinear in the AlbedoTable.
  HWY_INLINE void findAlbedos() {
    constexpr int kLast = AlbedoTable::kSide - 1;
    const Float x = sqrt(eyeCosine_) * float(kLast), y = roughness_ * float(kLast);
    const Int column = clamp(roundToInt(floor(x)), 0, kLast - 1), row = clamp(roundToInt(floor(y)), 0, kLast - 1);
    const FoursAt corner((row * AlbedoTable::kSide + column) * 4);
    const auto inRow = [&](int up) HWY_ATTR {
      const LobeAlbedos* first = &AlbedoTable::get().entries[up * AlbedoTable::kSide];
      const Float4 left = corner.from(&first[0].headOn), right = corner.from(&first[1].headOn);
      const Float along = x - toFloat(column);
      return Float3{lerp(left.x, right.x, along), lerp(left.y, right.y, along), lerp(left.z, right.z, along)};
    };
    const Float3 below = inRow(0), lobes = fma(inRow(1) - below, y - toFloat(row), below);
    const Float total = lobes.x + lobes.y;
    diffuseAlbedo_ = blend(1.0F, 0.0F, lobes.z);
    specularAlbedo_ = blend(0.0F, total, lobes.y / total);
  }

  /// Weighs the two lobes. The base and a metal's head-on reflection take the base colour, and the rest is white.
  [[nodiscard]] HWY_INLINE Float3 blend(Float diffuse, Float highlight, Float grazingWeight) const {
    const Float layer = specular_ * lerp(kLayerReflectance, 1.0F, grazingWeight);
    const Float tinted = lerp(diffuse * (1.0F - layer), highlight * (1.0F - grazingWeight), metallic_);
    const Float white = highlight * lerp(layer, grazingWeight, metallic_);
    return fma(baseColor_, tinted, {white, white, white});
  }

  Float3 baseColor_, normal_, eyeTangent_, eyeNormal_, diffuseAlbedo_, specularAlbedo_;
  Float metallic_, roughness_, specular_, alphaSquared_, eyeCosine_, eyeMasking_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
