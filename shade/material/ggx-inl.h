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

/// A NormalSpread at a vector of points.
struct Spread {
  HWY_INLINE Spread(const NormalSpread& of, int i) : isCurved(of.steps[0] != nullptr), variance(0.0F) {
    if (of.variance.varying != nullptr) variance = clamp(load(&(*of.variance.varying)[i]), 0.0F, 1.0F);
    for (int direction = 0; direction < 2 && isCurved; ++direction) {
      const Float3 step = load(*of.steps[direction], i);
      // Past a radian the slopes say nothing more. Lanes past the last point may hold anything.
      const Float squared = dot(step, step);
      steps[direction] =
          select((squared > 1e-12F) & (squared < 1e30F), step * (1.0F / sqrt(max(squared, 1.0F))), grey(0.0F));
    }
  }

  bool isCurved;
  Float variance;
  std::array<Float3, 2> steps;
};

/// The eye is mirrored onto the light's side of the surface, so a silhouette, where interpolated normals tip away from
/// the eye, shows no rim.
class SpecularLobe {
 public:
  /// An implicit constructor would not be compiled for the target.
  HWY_INLINE SpecularLobe() {}
  HWY_INLINE SpecularLobe(Float roughness, const Spread& spread, const Float3& fromEye, const Float3& normal)
      : normal_(normal),
        alphaSquared_(min(square(square(clamp(roughness, kLeastRoughness, 1.0F))) + spread.variance, 1.0F)),
        ownAlphaSquared_(min(square(square(clamp(roughness, 0.0F, 1.0F))) + spread.variance, 1.0F)),
        roughness_(sqrt(sqrt(alphaSquared_))),
        curvature_(0.0F) {
    if (spread.isCurved) {
      for (int i = 0; i < 2; ++i) acrossSteps_[i] = cross(normal, spread.steps[i]) * kDeviationPerStep;
      curvature_ = dot(acrossSteps_[0], acrossSteps_[0]) + dot(acrossSteps_[1], acrossSteps_[1]);
      // About the tangent of that angle.
      reach_ = sqrt(curvature_ * kBellEnd) / max(fma(curvature_, -0.4F * kBellEnd, 1.0F), 1e-3F);
      stepAreaSquared_ = square(dot(normal, cross(acrossSteps_[0], acrossSteps_[1])));
    }
    anyCurved_ = any(curvature_ > 0.0F);
    anyFlat_ = !all(curvature_ > 0.0F);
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
  /// What the normal's change over a sample adds to alpha squared, for light that is taken to fill a round lobe.
  [[nodiscard]] HWY_INLINE Float curvatureVariance() const { return 0.4F * curvature_; }
  /// The width with that added.
  [[nodiscard]] HWY_INLINE Float filteredWidth() const { return 1.5F * sqrt(alphaSquared_ + curvatureVariance()); }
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

  /// Without Fresnel's term. A light's `size`, in radians from its middle, spreads it, but adds nothing to its tails.
  [[nodiscard]] HWY_INLINE Float highlight(const HalfVector& half, Float lightCosine, Float size) const {
    const Float shadowing = fma(lightCosine, eyeMasking_, eyeCosine_ * masking(lightCosine));
    const Float alphaSquared = spreadBy(size, alphaSquared_);
    HalfVector seen = half;
    const Float narrowing = narrowSideways(size, alphaSquared, seen);
    return lightCosine * narrowing * distribution(seen, alphaSquared) / (2.0F * shadowing);
  }

  HWY_INLINE static Float spreadBy(Float size, Float alphaSquared) {
    return min(alphaSquared + square(size * kSlopePerSize), 1.0F);
  }

 private:
  static constexpr float kLeastCosine = 1e-4F, kSlopePerSize = 0.35F;
  /// The least that keeps the sum of a highlight's samples steady, wherever it falls between them.
  static constexpr float kDeviationPerStep = 0.7F;
  /// A small lamp changes a rough lobe by less than this fraction, which is not worth the divisions.
  static constexpr float kNegligible = 1e-3F;
  /// In deviations, squared.
  static constexpr float kBellEnd = 6.2F;

  /// A facet must tilt farther sideways to turn a grazing ray, so a round lamp spans more slopes that way. Without this
  /// a low sun in still water would be an upright line. Returns the lobe's width over what it should be.
  HWY_INLINE Float narrowSideways(Float size, Float alphaSquared, HalfVector& half) const {
    const Float own = fma(curvature_, 0.5F, alphaSquared) * square(max(eyeCosine_, size));
    const Float added = square(size * kSlopePerSize) * dot(eyeTangent_, eyeTangent_);
    const Mask matters = added > own * kNegligible;
    if (!any(matters)) return 1.0F;
    const Float by = select(matters, sqrt(own / (own + added)), 1.0F);
    // It scales the part that is at right angles to the plane of incidence.
    const Float inPlane = dot(half.tangent, eyeTangent_) / max(dot(eyeTangent_, eyeTangent_), 1e-12F);
    half.tangent = fma(eyeTangent_, inPlane * (1.0F - by), half.tangent * by);
    half.across = dot(half.tangent, half.tangent);
    return by;
  }

  [[nodiscard]] HWY_INLINE Float distribution(const HalfVector& half, Float alphaSquared) const {
    // GGX's long tails are for true roughness. Given to a lamp's size, they would put a halo round it in a mirror.
    const Float perAlphaSquared = 1.0F / alphaSquared, tailed = ownAlphaSquared_ * perAlphaSquared;
    Float value = 0.0F;
    if (anyFlat_) {
      const Float ggx = square(half.squaredLength() / fma(half.across, perAlphaSquared, half.along));
      const Mask hasBell = tailed < 1 - kNegligible;
      value = any(hasBell) ? select(hasBell, lerp(bellAt(half, half.across * perAlphaSquared), ggx, tailed), ggx) : ggx;
      value = value * perAlphaSquared * (1 / kPi);
    }
    return anyCurved_ ? select(curvature_ > 0.0F, curvedDistribution(half, alphaSquared, tailed), value) : value;
  }

  /// It has GGX's integral, and no tails. `off` is the square of the tangent part, in deviations.
  HWY_INLINE static Float bellAt(const HalfVector& half, Float off) {
    const Float perAlong = 1.0F / half.along, inBell = max(1.0F - off * perAlong * (1 / kBellEnd), 0.0F);
    return square(half.squaredLength() * perAlong * inBell) * inBell * (4 / kBellEnd);
  }

  /// GGX, averaged over the sample. The normal's steps add to the covariance of its slopes (Kaplanyan and others,
  /// 2016). Alone that would lift GGX's long tails too, as a haze, so what it adds goes to a bell that has none.
  [[nodiscard]] HWY_INLINE Float curvedDistribution(const HalfVector& half, Float alphaSquared, Float tailed) const {
    const Float ofTails = alphaSquared * (alphaSquared + curvature_),
                perDeterminant = 1.0F / (ofTails + stepAreaSquared_);
    const Float off = fma(alphaSquared, half.across,
                          square(dot(half.tangent, acrossSteps_[0])) + square(dot(half.tangent, acrossSteps_[1]))) *
                      perDeterminant;
    const Float perAlong = 1.0F / half.along, ggx = square(half.squaredLength() / (half.along + off));
    const Float widened = lerp(bellAt(half, off), ggx, ofTails * perDeterminant * tailed) * sqrt(perDeterminant);

    // On a cylinder the tails stay, and are lifted round it. No mean exceeds the lobe at the sample's nearest edge.
    // A wide spread of slopes gains energy instead, as they stand for ever smaller angles.
    constexpr float kLiftedEnergy = 0.07F, kGainPerCurvature = 0.3F;
    const Float beyond = max(sqrt(half.across * perAlong) - reach_, 0.0F);
    // The bell rises above GGX's shoulder.
    const Float most = alphaSquared * (3.0F - 2.0F * tailed) *
                       square(half.squaredLength() * perAlong / fma(beyond, beyond, alphaSquared));
    const Float restored = fma(fma(curvature_, -kGainPerCurvature, kLiftedEnergy * tailed) * alphaSquared * curvature_,
                               perDeterminant, 1.0F);
    return min(widened * restored, most) * (1 / kPi);
  }

  [[nodiscard]] HWY_INLINE Float masking(Float cosine) const {
    return sqrt(lerp(min(alphaSquared_ + curvatureVariance(), 1.0F), 1.0F, square(cosine)));
  }

  Float3 normal_, eyeTangent_, eyeNormal_;
  Float alphaSquared_, ownAlphaSquared_;  ///< With the least roughness, and without.
  Float roughness_, eyeCosine_, eyeMasking_;
  std::array<Float3, 2> acrossSteps_;  ///< The normal's steps, scaled and turned by a right angle.
  Float curvature_, stepAreaSquared_;  ///< The trace and the determinant of their covariance.
  Float reach_;                        ///< The slope at which the bell ends.
  bool anyCurved_, anyFlat_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
