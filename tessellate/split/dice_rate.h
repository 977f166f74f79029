// How long a micropolygon's edges may be.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace olema {

/// How fast a surface's look can change.
enum class DetailKind {
  kPlain,     ///< No faster than the undisplaced normal.
  kBumpy,     ///< With a displacement, a texture or a shadow, each averaged over a micropolygon.
  kPatterned  ///< At once: highlights and patterns are taken at points, and alias.
};

/// Lengths are in pixels. Blur hides detail, so it allows longer edges: defocus in any direction, motion mostly along
/// its own. docs/performance.md has the error with and without.
struct DiceRate {
  DiceRate() = default;
  DiceRate(float shadingRate, float blurCoarsening, DetailKind detailKind)
      : sharp(std::sqrt(shadingRate)),
        knee(std::max(sharp, 8 * std::max(blurCoarsening, 1.0F))),
        perDefocus(blurCoarsening / std::array{3.0F, 3.0F, 6.0F}[size_t(detailKind)]),
        perMotion(blurCoarsening / std::array{6.0F, 6.0F, 24.0F}[size_t(detailKind)]),
        acrossMotion(sharp * (detailKind == DetailKind::kPlain ? 1 + blurCoarsening : 1)) {}

  /// For an edge at right angles to the motion.
  [[nodiscard]] float lengthFor(float defocusRadius, float motion) const {
    const float wanted = std::max({defocusRadius * perDefocus, std::min(motion * perMotion, acrossMotion), sharp});
    return std::min(wanted, std::clamp(wanted * kSlopePastKnee, knee, knee * kLongest));
  }

  /// Past `knee`, edges grow only this fraction as fast as the blur, and to this many times the knee.
  static constexpr float kSlopePastKnee = 0.125F, kLongest = 4;

  float sharp = 1, knee = 1;
  float perDefocus = 0, perMotion = 0;
  float acrossMotion = 1;  ///< The most that motion lets an edge span at right angles to it.
  float uncut = 0;         ///< An edge up to this long needs no dicing at all.
  float flat = 0;          ///< If the faces are flat and each of one colour, their edges may be this long.
  /// Along faces narrower than a shading sample, edges grow to keep its area, up to this many times.
  float sliverStretch = 1;
  bool countsShear = false;  ///< Whether edges grow where perspective shears their quads thin.

  /// If positive, shading has a grid of its own. Edges are then as long as the surface's shape allows, up to this.
  float longest = 0;
  float twist = 0;  ///< Counts with the angle that an edge turns through.
};

}  // namespace olema
