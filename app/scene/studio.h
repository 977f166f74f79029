// The camera and lights in which a bare model is shown. If it `turns`, they go once round the Y axis together.
#pragma once

#include <vector>

#include "app/scene/scene_lights.h"
#include "core/scene/scene.h"

namespace olema {

constexpr int kTurntableFrames = 96;

/// From the model, at the first frame.
Vec3d towardsStudioCamera();
Animated<Vec3d> studioCameraPosition(const Vec3d& centre, double distance, bool turns);
std::vector<AnimatedLight> studioLights(bool turns);

}  // namespace olema
