// When each row of the picture is exposed.
#pragma once

#include <cmath>

#include "core/interval.h"

namespace olema {

/// Times are fractions of the camera's whole span, from the first row's opening to the last row's closing. A sample of
/// time t, from 0 to 1, sees the fraction `exposure * t + delayAt(y)`. Rows beyond the frame are as its nearest row.
struct RowScan {
  /// More than a kernel's rounding can change a fraction by.
  static constexpr float kRounding = 4e-6F;

  /// Otherwise all rows are exposed together, and a sample's time is its fraction.
  [[nodiscard]] bool rolls() const { return perSubpixel != 0; }
  [[nodiscard]] float longestDelay() const { return 1 - exposure; }
  /// `y` is in subpixels from the projection's centre.
  [[nodiscard]] float delayAt(float y) const { return std::clamp(atCentre + perSubpixel * y, 0.0F, longestDelay()); }

  float exposure = 1;  ///< Of one row.
  float atCentre = 0, perSubpixel = 0;
};

/// When a fraction of all the light has passed a shutter that takes `ramp` of the exposure to open, and again to close.
inline float timeOfLight(float fraction, float ramp) {
  const float light = fraction * (1 - ramp), left = (1 - fraction) * (1 - ramp);
  if (light < ramp / 2) return std::sqrt(2 * ramp * light);
  if (left < ramp / 2) return 1 - std::sqrt(2 * ramp * left);
  return light + ramp / 2;
}

/// The straight steps of a motion, both included, that some fractions of the span fall in.
struct StepRange {
  static StepRange of(Interval fractions, int steps) {
    const auto stepAt = [&](float fraction) { return std::clamp(int(fraction * float(steps)), 0, steps - 1); };
    return {stepAt(fractions.low), stepAt(fractions.high)};
  }

  int first = 0, last = 0;
};

}  // namespace olema
