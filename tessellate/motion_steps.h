// How many straight steps stand in for an object's path across the shutter.
#pragma once

#include "core/scene/scene.h"
#include "tessellate/shot.h"

namespace olema {

/// Enough to keep the path on the screen within half a pixel, unless the settings give a count; or 0 if nothing moves.
/// `box` holds the object, in its own space.
int motionStepsFor(const Object& object, const Box3f& box, const Shot& shot);

}  // namespace olema
