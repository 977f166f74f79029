// Points of a triangle, by the barycentric weights of its second and third corners.
#pragma once

#include <array>

#include "core/math.h"

namespace olema {

using Triangle = std::array<Vec3f, 3>;

template <class Value>
Value mixCorners(const std::array<Value, 3>& corners, const Vec2f& weights) {
  return corners[0] + (corners[1] - corners[0]) * weights.x + (corners[2] - corners[0]) * weights.y;
}

inline Box3f boxOf(const Triangle& corners) {
  Box3f box;
  for (const Vec3f& corner : corners) box.extendBy(corner);
  return box;
}

/// Where a line crosses a triangle's plane, by Moller and Trumbore's formula. It may be any float.
inline Vec2f weightsInPlane(const Triangle& corners, const Vec3f& origin, const Vec3f& direction) {
  const Vec3f first = corners[1] - corners[0], second = corners[2] - corners[0], from = origin - corners[0];
  const Vec3f across = direction.cross(second);
  return Vec2f(from.dot(across), direction.dot(from.cross(first))) * (1 / first.dot(across));
}

inline bool isInside(const Vec2f& weights) { return weights.x >= 0 && weights.y >= 0 && weights.x + weights.y <= 1; }

/// For weights that rounding may have put outside the triangle. A NaN becomes 0.
inline Vec2f withinTriangle(const Vec2f& weights) {
  const auto toUnit = [](float weight) { return std::min(std::max(0.0F, weight), 1.0F); };
  const Vec2f held(toUnit(weights.x), toUnit(weights.y));
  return held / std::max(held.x + held.y, 1.0F);
}

/// Of the triangle's point that is nearest to `point`.
Vec2f nearestOn(const Triangle& corners, const Vec3f& point);

/// The same for a point of its plane. Merely clamping the weights would slide it far along a sliver.
inline Vec2f nearestToWeights(const Triangle& corners, const Vec2f& weights) {
  return isInside(weights) ? weights : withinTriangle(nearestOn(corners, mixCorners(corners, weights)));
}

}  // namespace olema
