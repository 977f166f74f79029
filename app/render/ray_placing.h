// Where an instance is for rays, across the shutter.
#pragma once

#include "shade/trace/rays/ray_object.h"
#include "tessellate/instance.h"

namespace olema {

/// It has no shape yet. `frame` is the whole picture.
RayObject placeForRays(const Object& object, const Instance& instance, const Shader& shader, const Rect& frame);

}  // namespace olema
