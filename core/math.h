// The scalar vector types, under the names that the rest of the code uses.
#pragma once

#include <Imath/ImathBox.h>
#include <Imath/ImathMatrix.h>
#include <Imath/ImathVec.h>

#include <algorithm>
#include <numbers>

namespace olema {

using Vec2f = Imath::V2f;
using Vec2d = Imath::V2d;
using Vec3f = Imath::V3f;
using Vec3d = Imath::V3d;
using Box3f = Imath::Box3f;
/// Multiplies row vectors, as all of Imath does: `point * first * second`.
using Mat4d = Imath::M44d;

/// Keeps a fraction of something, such as the shutter, from reaching its end.
constexpr float kNearlyOne = 0.999999F;

constexpr double radians(double degrees) { return degrees * std::numbers::pi / 180; }

/// Rounds up, for a positive `divisor` and a `value` that is not negative.
constexpr int divideUp(int value, int divisor) { return (value + divisor - 1) / divisor; }

/// Linear colour, premultiplied by alpha.
struct alignas(16) Rgba {
  float r, g, b, a;

  bool operator==(const Rgba&) const = default;
};

/// Whole pixels; x1 and y1 are excluded.
struct Rect {
  int x0 = 0, y0 = 0, x1 = 0, y1 = 0;

  [[nodiscard]] int width() const { return x1 - x0; }
  [[nodiscard]] int height() const { return y1 - y0; }
  [[nodiscard]] size_t area() const { return empty() ? 0 : size_t(width()) * height(); }
  [[nodiscard]] bool empty() const { return x1 <= x0 || y1 <= y0; }
  [[nodiscard]] Rect grown(int margin) const { return {x0 - margin, y0 - margin, x1 + margin, y1 + margin}; }
  [[nodiscard]] Rect clippedTo(const Rect& other) const {
    return {std::max(x0, other.x0), std::max(y0, other.y0), std::min(x1, other.x1), std::min(y1, other.y1)};
  }
  bool operator==(const Rect&) const = default;
};

}  // namespace olema
