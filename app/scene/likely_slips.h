// Warnings of values that are allowed, but were most likely meant in another unit.
#pragma once

#include "app/scene/animated_scene.h"

namespace olema {

/// `scene` was read from `root`.
void warnOfLikelySlips(Field root, const AnimatedScene& scene, const Warn& warn);

}  // namespace olema
