// What expressions know of the frame.
#pragma once

#include <cstdint>

#include "core/scene/scene.h"

namespace olema {

struct ShadingContext {
  /// `camera` is the one that the frame is rendered through.
  static ShadingContext of(const Scene& scene, const Camera& camera) {
    return {camera.eye(), double(scene.frame), (scene.frame - 1) / scene.framesPerSecond, scene.render.seed};
  }

  Vec3d eye{0};      ///< In world space; SurfacePoints::position is measured from here.
  double frame = 1;  ///< The values of the expression variables `frame`, `time` and `seed`.
  double seconds = 0;
  uint32_t seed = 0;
  Vec3d objectOrigin{0};  ///< In object space; SurfacePoints::objectPosition is measured from here.
};

}  // namespace olema
