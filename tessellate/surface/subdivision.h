// Limit surfaces of subdivision cages.
#pragma once

#include "core/scene/scene.h"
#include "tessellate/surface/topology.h"

namespace olema {

/// The object has a mesh, and asks for Catmull-Clark; or for Loop, if that is of triangles.
std::unique_ptr<const Topology> makeSubdivisionTopology(const Object& object, const ParallelFor& parallelFor);

}  // namespace olema
