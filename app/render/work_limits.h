// Refuses an object that would cost out of all proportion to the picture.
#pragma once

#include "core/scene/scene.h"
#include "tessellate/instance.h"

namespace olema {

/// Throws InputError with the key that is to blame. The answer depends on the scene and the whole frame alone.
/// It takes no time for most objects, and about a millisecond for one that comes near the eye or is much displaced.
void checkWork(const Object& object, const Instance& instance, const ImageSettings& image);

}  // namespace olema
