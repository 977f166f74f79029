// How many tiles a sort-middle renderer would have to queue each primitive in.
#pragma once

#include "core/scene/scene.h"

namespace olema {

/// The mean number of tiles, `tileSide` pixels square, that a primitive's blurred bound touches within the frame. The
/// primitives are the quads that the scene is diced into, hidden or not; they must lie beyond the near plane.
double measureBinSpread(const Scene& scene, int tileSide);

}  // namespace olema
