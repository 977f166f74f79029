// Values that vary linearly along the sides of a face.
#pragma once

#include "tessellate/surface/face.h"

namespace olema {

inline Box3f withRounding(const Box3f& box, const std::array<Vec3f, 4>& values) {
  Vec3f rounding(0);
  for (const Vec3f& value : values) rounding += Vec3f(std::abs(value.x), std::abs(value.y), std::abs(value.z)) * 2e-7F;
  return {box.min - rounding, box.max + rounding};
}

/// Holds the bilinear mix of the values at a face's corners, over a rectangle of it, rounding included.
inline Box3f boundBilinear(const std::array<Vec3f, 4>& values, const FaceLine& diagonal, int faceSize) {
  Box3f box;
  for (const int u : {diagonal.from.x, diagonal.to.x}) {
    const float across = float(u) / float(faceSize);
    const Vec3f bottom = values[0] * (1 - across) + values[1] * across;
    const Vec3f top = values[3] * (1 - across) + values[2] * across;
    for (const int v : {diagonal.from.y, diagonal.to.y}) {
      const float up = float(v) / float(faceSize);
      box.extendBy(bottom * (1 - up) + top * up);
    }
  }
  return withRounding(box, values);
}

/// The same for the triangles abc and acd.
inline Box3f boundTrianglePair(const std::array<Vec3f, 4>& values, const FaceLine& diagonal, int faceSize) {
  Box3f box;
  const auto include = [&](int across, int up) {
    const float u = float(across) / float(faceSize), v = float(up) / float(faceSize), both = std::min(u, v);
    box.extendBy(values[0] * (1 - std::max(u, v)) + values[1] * (u - both) + values[2] * both + values[3] * (v - both));
  };
  for (const int u : {diagonal.from.x, diagonal.to.x}) {
    for (const int v : {diagonal.from.y, diagonal.to.y}) include(u, v);
  }
  // Where their common edge enters the rectangle, and leaves it.
  const auto [left, right] = std::minmax(diagonal.from.x, diagonal.to.x);
  const auto [bottom, top] = std::minmax(diagonal.from.y, diagonal.to.y);
  if (const int first = std::max(left, bottom), last = std::min(right, top); first <= last) {
    include(first, first);
    include(last, last);
  }
  return withRounding(box, values);
}

}  // namespace olema
