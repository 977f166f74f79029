// Meshes that are not subdivided.
#pragma once

#include "tessellate/surface/topology.h"

namespace olema {

/// Each face is bilinear. Normals are the pose's, or flat where it has none.
std::unique_ptr<const Topology> makePolygonTopology(const Mesh& mesh, const ParallelFor& parallelFor);

}  // namespace olema
