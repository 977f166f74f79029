// Limit surfaces of subdivision cages.
#pragma once

#include "core/scene/scene.h"
#include "tessellate/surface/topology.h"

namespace olema {

/// `scheme` is Catmull-Clark, or Loop for a mesh of triangles.
std::unique_ptr<const Topology> makeSubdivisionTopology(const Mesh& mesh, Subdivision scheme,
                                                        const ParallelFor& parallelFor);

}  // namespace olema
