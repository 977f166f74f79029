// Low-discrepancy points, and the warps that turn them into directions. Every machine gets the same bits.
#pragma once

#include <bit>
#include <span>
#include <utility>

#include "core/math.h"

namespace olema {

/// The finalizer of MurmurHash3.
constexpr uint32_t hashBits(uint32_t bits) {
  bits = (bits ^ bits >> 16) * 0x85EBCA6BU;
  bits = (bits ^ bits >> 13) * 0xC2B2AE35U;
  return bits ^ bits >> 16;
}

constexpr uint32_t hashBits(uint32_t first, uint32_t second) {
  return hashBits(first * 0x9E3779B9U + hashBits(second + 1));
}

inline uint32_t hashPoint(const Vec3f& point) {
  return hashBits(hashBits(std::bit_cast<uint32_t>(point.x), std::bit_cast<uint32_t>(point.y)),
                  std::bit_cast<uint32_t>(point.z));
}

constexpr float toUnitInterval(uint32_t bits) { return float(int32_t(bits >> 8)) * 0x1p-24F; }

constexpr uint32_t reverseBits(uint32_t bits) {
  bits = __builtin_bswap32(bits);
  bits = (bits & 0x0F0F0F0FU) << 4 | (bits >> 4 & 0x0F0F0F0FU);
  bits = (bits & 0x33333333U) << 2 | (bits >> 2 & 0x33333333U);
  return (bits & 0x55555555U) << 1 | (bits >> 1 & 0x55555555U);
}

/// Interleaves the low 16 bits of each, so that squares of cells have runs of indices.
constexpr uint32_t mortonIndex(uint32_t x, uint32_t y) {
  const auto spread = [](uint32_t bits) {
    bits = (bits & 0xFFU) | (bits & 0xFF00U) << 8;
    bits = (bits | bits << 4) & 0x0F0F0F0FU;
    bits = (bits | bits << 2) & 0x33333333U;
    return (bits | bits << 1) & 0x55555555U;
  };
  return spread(x) | spread(y) << 1;
}

/// Sobol's first two dimensions, shuffled and Owen-scrambled by hashing (Burley, 2020). Any aligned run of a power of
/// two points is stratified, and sequences with different seeds are independent.
class SobolSequence {
 public:
  explicit constexpr SobolSequence(uint32_t seed) : seeds_{hashBits(seed, 0), hashBits(seed, 1), hashBits(seed, 2)} {}

  [[nodiscard]] Vec2f operator[](uint32_t index) const {
    const uint32_t first = shuffled(index);
    uint32_t second = first ^ first >> 16;  // Pascal's triangle, modulo 2.
    second ^= (second & 0xFF00FF00U) >> 8;
    second ^= (second & 0xF0F0F0F0U) >> 4;
    second ^= (second & 0xCCCCCCCCU) >> 2;
    second ^= (second & 0xAAAAAAAAU) >> 1;
    return {toUnitInterval(reverseBits(scramble(first, seeds_[1]))),
            toUnitInterval(reverseBits(scramble(second, seeds_[2])))};
  }

  /// The first dimension alone.
  [[nodiscard]] float number(uint32_t index) const {
    return toUnitInterval(reverseBits(scramble(shuffled(index), seeds_[1])));
  }

 private:
  /// Laine and Karras's permutation: each bit is flipped by a hash of those below it.
  static constexpr uint32_t scramble(uint32_t bits, uint32_t seed) {
    bits += seed;
    for (const uint32_t even : {0x6C50B47CU, 0xB82F1E52U, 0xC7AFE638U, 0x8D22F6E6U}) bits ^= bits * even;
    return bits;
  }

  [[nodiscard]] constexpr uint32_t shuffled(uint32_t index) const {
    return reverseBits(scramble(reverseBits(index), seeds_[0]));
  }

  std::array<uint32_t, 3> seeds_;
};

/// Shirley and Chiu's concentric map from the unit square to the unit disc.
inline Vec2f toDisc(const Vec2f& place) {
  const float x = 2 * place.x - 1, y = 2 * place.y - 1;
  // Arithmetic and not a branch, which would be mispredicted half the time.
  const float wide = std::abs(x) > std::abs(y) ? 1 : 0;
  const float radius = x * wide + y * (1 - wide), angle = kPi / 4 * (y * wide + x * (1 - wide)) / (radius + 1e-30F);
  const float sine = angle * (1 - angle * angle * (1.0F / 6 - angle * angle / 120)),
              cosine = std::sqrt(1 - sine * sine);
  return (Vec2f(cosine, sine) * wide + Vec2f(sine, cosine) * (1 - wide)) * radius;
}

/// A point of the unit square, and where it lies on the unit disc.
struct SquarePoint {
  static SquarePoint at(const Vec2f& place) { return {place, toDisc(place)}; }

  Vec2f square{0.5F}, disc{0};
};

/// `atan2(y, x)` in turns, to a ten-thousandth of one, and 0 for a NaN.
inline float turnsOf(float y, float x) {
  const float ratio = std::min(std::abs(x), std::abs(y)) / (std::max(std::abs(x), std::abs(y)) + 1e-30F);
  float turns = ratio * (0.125F + (1 - ratio) * (0.03895F + 0.01055F * ratio));
  turns = 0.125F + std::copysign(0.125F - turns, std::abs(y) - std::abs(x) - 1e-37F);
  return ratio <= 1 ? std::copysign(0.25F - std::copysign(0.25F - turns, x), y) : 0;
}

/// Returns the step between two of `sums` that `wanted` falls in, and how far along that it is.
inline std::pair<size_t, float> findInRunningSums(std::span<const float> sums, float wanted) {
  size_t first = 0;
  for (size_t count = sums.size() - 1; count > 1; count -= count / 2) {
    first += sums[first + count / 2] <= wanted ? count / 2 : 0;
  }
  return {first, std::min((wanted - sums[first]) / std::max(sums[first + 1] - sums[first], 1e-37F), kNearlyOne)};
}

/// The same for a fraction of the whole. `sums` start at 0.
inline std::pair<size_t, float> chooseByRunningSums(std::span<const float> sums, float fraction) {
  return findInRunningSums(sums, fraction * sums.back());
}

inline Vec3f mirrored(const Vec3f& direction, const Vec3f& normal) {
  return direction - normal * (2 * normal.dot(direction));
}

/// Axes with z along a unit normal.
struct Frame {
  explicit Frame(const Vec3f& unitNormal) : tangents(tangentsOf(unitNormal)), normal(unitNormal) {}

  [[nodiscard]] Vec3f toWorld(const Vec3f& v) const { return tangents[0] * v.x + tangents[1] * v.y + normal * v.z; }
  [[nodiscard]] Vec3f toLocal(const Vec3f& v) const { return {tangents[0].dot(v), tangents[1].dot(v), normal.dot(v)}; }

  /// A direction whose density is its cosine over pi.
  [[nodiscard]] Vec3f sampleCosine(const Vec2f& place) const {
    const Vec2f disc = toDisc(place);
    return toWorld({disc.x, disc.y, std::sqrt(std::max(1 - disc.length2(), 0.0F))});
  }

  std::array<Vec3f, 2> tangents;
  Vec3f normal;
};

/// The angle that a mirror blurs a ray over, for each unit of GGX's alpha.
constexpr float kLobeWidthPerAlpha = 2.6F;

/// The directions that GGX microfacets mirror an eye into, by the distribution of visible normals.
class GgxLobe {
 public:
  static constexpr float kLeastAlpha = 1e-3F;

  /// Alpha is `stretch` times as large along the frame's first tangent, and as many times smaller along its second.
  GgxLobe(const Frame& frame, const Vec3f& toEye, float roughness, float stretch = 1)
      : frame_(frame),
        eye_(frame.toLocal(toEye)),
        alpha_(Vec2f(stretch, 1 / stretch) * std::max(roughness * roughness, kLeastAlpha)),
        perAlpha_(Vec2f(1) / alpha_) {
    // As the BRDF does, this mirrors an eye that an interpolated normal has tipped away from.
    eye_.z = std::max(std::abs(eye_.z), 1e-3F);
    const Vec3f stretched(eye_.x * alpha_.x, eye_.y * alpha_.y, eye_.z);
    stretchedEye_ = unit(stretched);
    scale_ = perAlpha_.x * perAlpha_.y / (2 * kPi * (eye_.z + lengthOf(stretched)));
  }

  /// A microfacet's normal in the frame, by spherical caps (Dupuy and Benyoub, 2023). The square's middle gives the
  /// lobe's.
  [[nodiscard]] Vec3f sampleFacet(const Vec2f& place) const {
    const Vec2f disc = toDisc(place);
    const float depth = 1 + stretchedEye_.z, z = 1 - disc.length2() * depth;
    const Vec2f round = disc * std::sqrt(std::max(depth * (1 + z), 0.0F));
    return unit({(round.x + stretchedEye_.x) * alpha_.x, (round.y + stretchedEye_.y) * alpha_.y, z + stretchedEye_.z});
  }

  /// The same with slopes drawn in to under `steepest` alphas, since the rare rays of the far tail would be specks.
  [[nodiscard]] Vec3f sampleTameFacet(const Vec2f& place, float steepest) const {
    const Vec3f facet = sampleFacet(place);
    const Vec2f inAlphas = Vec2f(facet.x, facet.y) * perAlpha_;
    return unit({facet.x, facet.y, std::sqrt(facet.z * facet.z + inAlphas.length2() / (steepest * steepest))});
  }

  /// It may lie below the horizon.
  [[nodiscard]] Vec3f mirroredBy(const Vec3f& facet) const {
    return frame_.toWorld(facet * (2 * facet.dot(eye_)) - eye_);
  }
  [[nodiscard]] Vec3f sample(const Vec2f& place) const { return mirroredBy(sampleFacet(place)); }
  [[nodiscard]] const Frame& frame() const { return frame_; }
  [[nodiscard]] Vec3f mirrorDirection() const { return frame_.toWorld({-eye_.x, -eye_.y, eye_.z}); }

  [[nodiscard]] float density(const Vec3f& direction) const {
    const Vec3f half = frame_.toLocal(direction) + eye_;
    const float ratio = half.length2() / ((Vec2f(half.x, half.y) * perAlpha_).length2() + half.z * half.z + 1e-24F);
    return scale_ * ratio * ratio;
  }

 private:
  Frame frame_;
  Vec3f eye_, stretchedEye_;
  Vec2f alpha_, perAlpha_;
  float scale_;
};

}  // namespace olema
