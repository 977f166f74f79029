// The scalar vector types, under the names that the rest of the code uses.
#pragma once

#include <Imath/ImathBox.h>
#include <Imath/ImathMatrix.h>
#include <Imath/ImathVec.h>

#include <algorithm>
#include <array>
#include <cmath>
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

constexpr float kPi = std::numbers::pi_v<float>;

constexpr double radians(double degrees) { return degrees * std::numbers::pi / 180; }

/// Rounds up, for a positive `divisor` and a `value` that is not negative.
constexpr int divideUp(int value, int divisor) { return (value + divisor - 1) / divisor; }

/// Two unit vectors at right angles to each other and to the unit vector `normal`, after Duff and others.
inline std::array<Vec3f, 2> tangentsOf(const Vec3f& normal) {
  const float sign = std::copysign(1.0F, normal.z), a = -1 / (sign + normal.z), b = normal.x * normal.y * a;
  return {Vec3f(1 + sign * normal.x * normal.x * a, sign * b, -sign * normal.x),
          Vec3f(b, sign + normal.y * normal.y * a, -normal.y)};
}

/// These two are quicker than Imath's, which guard against underflow. Zero stays zero.
inline float lengthOf(const Vec3f& v) { return std::sqrt(v.length2()); }
inline Vec3f unit(const Vec3f& v) { return v * (1 / std::sqrt(std::max(v.length2(), 1e-37F))); }

/// The mean of a colour's components.
inline float brightness(const Vec3f& color) { return (color.x + color.y + color.z) * (1.0F / 3); }

inline float greatest(const Vec3f& color) { return std::max({color.x, color.y, color.z}); }
inline Vec3f clampedColor(const Vec3f& color, float most) {
  return {std::clamp(color.x, 0.0F, most), std::clamp(color.y, 0.0F, most), std::clamp(color.z, 0.0F, most)};
}
inline float least(const Vec3f& color) { return std::min({color.x, color.y, color.z}); }

/// Goes smoothly from 0, where `x` is `from`, to 1, where it is `to`.
inline float fade(float from, float to, float x) {
  const float t = std::clamp((x - from) / (to - from), 0.0F, 1.0F);
  return t * t * (3 - 2 * t);
}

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
  [[nodiscard]] Rect joinedWith(const Rect& other) const {
    if (empty() || other.empty()) return empty() ? other : *this;
    return {std::min(x0, other.x0), std::min(y0, other.y0), std::max(x1, other.x1), std::max(y1, other.y1)};
  }
  [[nodiscard]] bool has(int x, int y) const { return x >= x0 && x < x1 && y >= y0 && y < y1; }
  bool operator==(const Rect&) const = default;
};

}  // namespace olema
