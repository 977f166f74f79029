// A surface as rays see it: triangles in object space, which the tessellator makes and the tracer reads.
#pragma once

#include <memory>
#include <vector>

#include "core/scene/mesh.h"

namespace olema {

/// Immutable once shared.
struct RayMesh {
  /// Has the corners' normals, uvs and colours. It is the object's own mesh, which must outlive it, or else `diced`.
  const Mesh* mesh = nullptr;
  std::unique_ptr<Mesh> diced;
  /// At even times across the shutter; only one unless it deforms.
  std::vector<std::shared_ptr<const Pose>> poses;

  // Of each triangle, counter-clockwise from the front.
  std::vector<Imath::V3i> vertices, corners;

  /// `Po` at each vertex; empty if that is where the vertex is.
  std::vector<Vec3f> undisplaced;
  /// About the most that it strays from the surface that is drawn, in pixels.
  float gapPixels = 0;
  /// Its curves or points are mostly too fine to have records of their own, and are lit as a cloud is.
  bool isFuzz = false;
};

}  // namespace olema
