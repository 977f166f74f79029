// A lobe of GGX microfacets with height-correlated Smith masking, as one eye sees it.
#if defined(OLEMA_SHADE_GGX_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_SHADE_GGX_INL_H
#undef OLEMA_SHADE_GGX_INL_H
#else
#define OLEMA_SHADE_GGX_INL_H
#endif

#include "core/simd/fours-inl.h"
#include "core/simd/simd-inl.h"
#include "shade/expression/maths-inl.h"
#include "shade/material/albedo_table.h"
#include "shade/material/appearance.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// Schlick's weight: how far reflectance has risen from its head-on value towards 1.
HWY_INLINE Float schlickWeight(Float cosine) { return square(square(1.0F - cosine)) * (1.0F - cosine); }

/// The three numbers of LobeAlbedos, bilinear in a table.
HWY_INLINE Float3 lookUp(const AlbedoTable& table, Float eyeCosine, Float roughness) {
  constexpr int kLast = AlbedoTable::kSide - 1;
  const Float x = sqrt(eyeCosine) * float(kLast), y = roughness * float(kLast);
  const Int column = clamp(roundToInt(floor(x)), 0, kLast - 1), row = clamp(roundToInt(floor(y)), 0, kLast - 1);
  const FoursAt corner((row * AlbedoTable::kSide + column) * 4);
  const auto inRow = [&](int up) HWY_ATTR {
    const LobeAlbedos* first = &table.entries[up * AlbedoTable::kSide];
    const Float4 left = corner.from(&first[0].headOn), right = corner.from(&first[1].headOn);
    const Float along = x - toFloat(column);
    return Float3{lerp(left.x, right.x, along), lerp(left.y, right.y, along), lerp(left.z, right.z, along)};
  };
  const Float3 below = inRow(0);
  return fma(inRow(1) - below, y - toFloat(row), below);
}

/// Halfway between the eye and a light, and not normalized. It is kept in two parts, since 1 - cos^2 would lose a sharp
/// highlight to rounding.
struct HalfVector {
  [[nodiscard]] HWY_INLINE Float squaredLength() const { return across + along; }
  [[nodiscard]] HWY_INLINE Float grazing() const { return schlickWeight(0.5F * sqrt(squaredLength())); }

  Float3 tangent;
  Float across, along;  ///< The squares of that part, and of the one along the normal.
};

/// The eye is mirrored onto the light's side of the surface, so a silhouette, where interpolated normals tip away from
/// the eye, shows no rim.
class SpecularLobe {
 public:
  /// An implicit constructor would not be compiled for the target.
  HWY_INLINE SpecularLobe() {}
  HWY_INLINE SpecularLobe(Float roughness, const Float3& fromEye, const Float3& normal)
      : normal_(normal),
        roughness_(clamp(roughness, kLeastRoughness, 1.0F)),
        alphaSquared_(square(square(roughness_))) {
    const Float3 toEye = normalize(fromEye) * -1.0F;
    const Float cosine = dot(normal, toEye);
    eyeTangent_ = fma(normal, -cosine, toEye);
    eyeNormal_ = normal * cosine;
    eyeCosine_ = clamp(abs(cosine), kLeastCosine, 1.0F);
    eyeMasking_ = masking(eyeCosine_);
  }

  [[nodiscard]] HWY_INLINE const Float3& normal() const { return normal_; }
  [[nodiscard]] HWY_INLINE const Float3& eyeTangent() const { return eyeTangent_; }
  /// The normal on the eye's side.
  [[nodiscard]] HWY_INLINE Float3 facing() const { return normalize(eyeNormal_); }
  [[nodiscard]] HWY_INLINE Float roughness() const { return roughness_; }
  [[nodiscard]] HWY_INLINE Float eyeCosine() const { return eyeCosine_; }
  /// In radians.
  [[nodiscard]] HWY_INLINE Float width() const { return 1.5F * square(roughness_); }
  [[nodiscard]] HWY_INLINE Float3 albedos() const { return lookUp(AlbedoTable::get(), eyeCosine_, roughness_); }

  /// The lobe's middle, which roughness draws from the mirror's direction towards the normal.
  [[nodiscard]] HWY_INLINE Float3 reflection() const {
    return fma(facing() - (eyeNormal_ - eyeTangent_), square(roughness_), eyeNormal_ - eyeTangent_);
  }
  /// At right angles to the mirror's direction, in the plane of incidence.
  [[nodiscard]] HWY_INLINE Float3 acrossReflection() const {
    return normalize(fma(eyeTangent_ - eyeNormal_, eyeCosine_, facing()));
  }

  /// `cosine` is that of the light with the normal.
  [[nodiscard]] HWY_INLINE HalfVector halfVector(const Float3& toLight, Float cosine) const {
    const Float3 tangent = fma(normal_, -cosine, toLight) + eyeTangent_;
    return {tangent, dot(tangent, tangent), square(abs(cosine) + eyeCosine_)};
  }

  /// Without Fresnel's term. A light's `size`, in radians from its middle, spreads it as more roughness would.
  [[nodiscard]] HWY_INLINE Float highlight(const HalfVector& half, Float lightCosine, Float size) const {
    const Float alphaSquared = spreadBy(size, alphaSquared_), spread = fma(alphaSquared, half.along, half.across);
    const Float shadowing = fma(lightCosine, eyeMasking_, eyeCosine_ * masking(lightCosine));
    return lightCosine * (alphaSquared * square(half.squaredLength()) / (2 * kPi * square(spread) * shadowing));
  }

  HWY_INLINE static Float spreadBy(Float size, Float alphaSquared) {
    return min(alphaSquared + square(size * 0.35F), 1.0F);
  }

 private:
  static constexpr float kLeastCosine = 1e-4F;

  [[nodiscard]] HWY_INLINE Float masking(Float cosine) const { return sqrt(lerp(alphaSquared_, 1.0F, square(cosine))); }

  Float3 normal_, eyeTangent_, eyeNormal_;
  Float roughness_, alphaSquared_, eyeCosine_, eyeMasking_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
