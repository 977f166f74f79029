// Finds the small lights that are out of focus.
#pragma once

#include "core/bulb.h"
#include "tessellate/instance.h"

namespace olema {

/// Of an instance of `object`, which emits light. They depend on the uncropped view alone.
std::vector<Bulb> bulbsOf(const Object& object, const Instance& instance, const Rect& picture);

}  // namespace olema
