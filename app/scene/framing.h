// Where a camera must stand to see everything.
#pragma once

#include "app/scene/animated_scene.h"

namespace olema {

struct Framing {
  Vec3d centre{0};
  double radius = 1;    ///< Of a ball round the centre that holds everything; positive.
  double distance = 5;  ///< From the centre.
};

/// For the scene's lens and image, over frames 1 to `lastFrame`. The camera lies `towardsCamera` of the centre, which
/// is a unit vector and not vertical. If it `turns`, it goes from there round the Y axis.
Framing frameScene(const AnimatedScene& scene, int lastFrame, const Vec3d& towardsCamera, bool turns);

}  // namespace olema
