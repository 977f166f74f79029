// Finds the small lights that are out of focus.
#pragma once

#include "core/bulb.h"
#include "tessellate/instance.h"

namespace olema {

/// Of an instance of `object`, which emits light. `picture` is the uncropped frame, in which `clouds` such objects
/// are points.
std::vector<Bulb> bulbsOf(const Object& object, const Instance& instance, const Rect& picture, int clouds);

}  // namespace olema
