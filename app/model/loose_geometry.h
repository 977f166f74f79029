// Making meshes of curves and points.
#pragma once

#include "core/scene/mesh.h"

namespace olema {

/// A span of a curve from one vertex to another, or a point if they are the same.
inline void addLooseFace(int from, int to, Mesh& mesh) {
  mesh.cornerVertices.insert(mesh.cornerVertices.end(), {from, to, to, from});
  mesh.faceStarts.push_back(int(mesh.cornerVertices.size()));
}

/// Makes a point of each vertex of a mesh that has no faces.
void makePointCloud(Mesh& mesh);

/// For files that give no sizes. Points are just large enough to close the surface that they lie on, and lines are
/// thin.
void guessRadii(Mesh& mesh);

}  // namespace olema
