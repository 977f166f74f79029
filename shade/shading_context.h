// What all of a frame's shaders share.
#pragma once

#include <cstdint>
#include <vector>

#include "core/material.h"

namespace olema {

struct ShadingContext {
  std::vector<Light> lights;
  Vec3d eye{0};      ///< In world space; SurfacePoints::position is measured from here.
  double frame = 1;  ///< The values of the expression variables `frame`, `time` and `seed`.
  double seconds = 0;
  uint32_t seed = 0;
};

}  // namespace olema
