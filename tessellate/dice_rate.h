// How long a micropolygon's edges may be.
#pragma once

#include <algorithm>
#include <cmath>

namespace olema {

/// Lengths are in pixels. Blur hides detail, so it allows longer edges: defocus in any direction, motion mostly along
/// its own. The factors were chosen by the error against converged pictures; docs/performance.md has the figures.
struct DiceRate {
  DiceRate() = default;
  /// `fineDetail` is whether the look can change faster than the normal does.
  DiceRate(float shadingRate, float blurCoarsening, bool fineDetail)
      : sharp(std::sqrt(shadingRate)),
        longest(std::max(sharp, 8 * std::max(blurCoarsening, 1.0F))),
        perDefocus(blurCoarsening / (fineDetail ? 4.0F : 3.0F)),
        perMotion(blurCoarsening / 6),
        acrossMotion(sharp * (fineDetail ? 1 : 1 + blurCoarsening)) {}

  /// For an edge at right angles to the motion.
  [[nodiscard]] float lengthFor(float defocusRadius, float motion) const {
    return std::clamp(std::max(defocusRadius * perDefocus, std::min(motion * perMotion, acrossMotion)), sharp, longest);
  }

  float sharp = 1, longest = 1;
  float perDefocus = 0, perMotion = 0;
  float acrossMotion = 1;  ///< The most that motion lets an edge span at right angles to it.
  float uncut = 0;         ///< An edge up to this long needs no dicing at all.
};

}  // namespace olema
