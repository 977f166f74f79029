// Cuts polygons into faces that a bilinear map can cover.
#pragma once

#include <vector>

#include "core/parallel_for.h"
#include "core/scene/mesh.h"
#include "tessellate/surface/face.h"

namespace olema {

/// Triangles and convex quads stay whole; the rest become triangles, by their shape in the rest pose.
std::vector<Face> polygonFaces(const Mesh& mesh, const ParallelFor& parallelFor);

/// For a mesh of quads alone, which are taken as they are.
std::vector<Face> quadFaces(const Mesh& mesh);

}  // namespace olema
