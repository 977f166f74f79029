// Where a camera must stand to see everything.
#pragma once

#include "app/io/animated_scene.h"

namespace olema {

struct Framing {
  Vec3d centre{0};
  double radius = 1;    ///< Of a ball round the centre that holds everything; positive.
  double distance = 5;  ///< From the centre.
};

/// For the scene's lens and image, over frames 1 to `lastFrame`, from any side at `elevation` degrees above the centre.
Framing frameScene(const AnimatedScene& scene, int lastFrame, double elevation);

}  // namespace olema
