// Map coordinates leave a float no digits for a model's detail, so such positions are measured from a place nearby.
#pragma once

#include <ImathBox.h>

#include <cmath>
#include <vector>

#include "core/math.h"

namespace olema {

/// Zero along each axis where that is near enough to what `box` holds.
inline Vec3d localOriginOf(const Imath::Box3d& box) {
  constexpr double kFar = 16;
  Vec3d origin(0);
  for (int axis = 0; axis < 3 && !box.isEmpty(); ++axis) {
    if (std::abs(box.center()[axis]) > kFar * box.size().length()) origin[axis] = box.center()[axis];
  }
  return origin;
}

template <class Point>
Imath::Box3d boxRound(const std::vector<Point>& points) {
  Imath::Box3d box;
  for (const Point& point : points) box.extendBy(Vec3d(point));
  return box;
}

template <class Point>
std::vector<Vec3f> measuredFrom(const Vec3d& origin, const std::vector<Point>& points) {
  std::vector<Vec3f> local;
  local.reserve(points.size());
  for (const Point& point : points) local.emplace_back(Vec3d(point) - origin);
  return local;
}

}  // namespace olema
