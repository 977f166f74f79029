// Refuses the meshes whose cost would grow with the square of their size, or faster.
#pragma once

#include "core/scene/scene.h"

namespace olema {

constexpr int kMaxPolygonCorners = 16384;
// For a mesh that is subdivided.
constexpr int kMaxCageCorners = 512, kMaxCageValence = 2048;

/// Throws InputError with the object's key. The object has a mesh.
void checkMeshLimits(const Object& object);

}  // namespace olema
