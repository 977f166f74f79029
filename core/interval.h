// Interval arithmetic: the result of an operation holds its value for every choice of operands.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace olema {

/// A closed range. Either end may be infinite; neither is ever NaN.
struct Interval {
  float low = 0, high = 0;

  static constexpr Interval everything() {
    return {-std::numeric_limits<float>::infinity(), std::numeric_limits<float>::infinity()};
  }
  [[nodiscard]] bool contains(float value) const { return low <= value && value <= high; }
  [[nodiscard]] float width() const { return high - low; }
  [[nodiscard]] float magnitude() const { return std::max(std::abs(low), std::abs(high)); }
};

inline Interval hull(Interval a, Interval b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }

inline Interval operator-(Interval a) { return {-a.high, -a.low}; }

inline Interval operator+(Interval a, Interval b) {
  const Interval sum{a.low + b.low, a.high + b.high};
  return sum.low <= sum.high ? sum : Interval::everything();
}

inline Interval operator-(Interval a, Interval b) { return a + -b; }

inline Interval operator*(Interval a, Interval b) {
  // An infinite end stands for a large number, so its product with zero is zero.
  const auto times = [](float x, float y) { return x == 0 || y == 0 ? 0 : x * y; };
  const auto [low, high] =
      std::minmax({times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
  return {low, high};
}

}  // namespace olema
