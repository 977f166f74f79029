// Values that vary linearly along the sides of a face.
#pragma once

#include "tessellate/surface/face.h"

namespace olema {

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
  Vec3f rounding(0);
  for (const Vec3f& value : values) rounding += Vec3f(std::abs(value.x), std::abs(value.y), std::abs(value.z)) * 2e-7F;
  return {box.min - rounding, box.max + rounding};
}

}  // namespace olema
