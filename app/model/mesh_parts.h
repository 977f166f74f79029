// Cuts a mesh into the parts that have different materials.
#pragma once

#include <memory>
#include <vector>

#include "core/scene/mesh.h"

namespace olema {

struct MeshPart {
  /// Takes its fraction of a pose of the whole mesh.
  [[nodiscard]] Pose shutterFractionOf(const Pose& whole) const;

  std::shared_ptr<const Mesh> mesh;
  std::vector<int> vertices, normals;  ///< The whole mesh's index of each.
};

/// A part for each list of rising faces. One that is to be subdivided keeps the faces round it as holes, and so has the
/// limit surface that it has in the whole.
std::vector<MeshPart> cutIntoParts(const Mesh& mesh, const std::vector<std::vector<int>>& faceLists, bool subdivided);

}  // namespace olema
