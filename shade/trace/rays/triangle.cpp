#include "shade/trace/rays/triangle.h"

#include <algorithm>

namespace olema {

Vec2f nearestOn(const Triangle& corners, const Vec3f& point) {
  const Vec3d first(corners[1] - corners[0]), second(corners[2] - corners[0]), to(point - corners[0]);
  const Vec3d normal = first.cross(second);
  const double perArea = 1 / normal.length2();
  const Vec2d inside(to.cross(second).dot(normal) * perArea, first.cross(to).dot(normal) * perArea);
  if (inside.x >= 0 && inside.y >= 0 && inside.x + inside.y <= 1) return Vec2f(inside);
  const auto along = [](const Vec3d& edge, const Vec3d& offset) {
    return std::clamp(edge.dot(offset) / (edge.length2() + 1e-300), 0.0, 1.0);
  };
  const double third = along(second - first, to - first);
  const auto distance = [&](const Vec2d& weights) { return (first * weights.x + second * weights.y - to).length2(); };
  const std::array onEdges{Vec2d(along(first, to), 0), Vec2d(0, along(second, to)), Vec2d(1 - third, third)};
  return Vec2f(*std::ranges::min_element(onEdges, {}, distance));
}

}  // namespace olema
