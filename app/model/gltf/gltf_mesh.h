// A glTF mesh, as the surfaces that a renderer can take.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "app/model/deformable_mesh.h"
#include "app/model/mesh_parts.h"
#include "core/scene/material.h"

namespace olema {

/// Every member may be called from several threads at once.
class GltfMesh {
 public:
  struct Surface {
    std::shared_ptr<const Mesh> mesh;
    const DeformableMesh* deformable;          ///< It lives as long as the GltfMesh.
    std::shared_ptr<const Material> material;  ///< Null if the file gives none.
    const MeshPart* part = nullptr;            ///< Which of the deformable's vertices `mesh` has; null for all.
  };

  /// Each primitive has triangles, and a material that may be null.
  GltfMesh(std::vector<DeformableMesh> primitives, const std::vector<std::shared_ptr<const Material>>& materials);

  /// The primitives as the file has them, split at every seam.
  [[nodiscard]] const std::vector<Surface>& split() const { return split_; }
  /// All of them as one surface, or none, for a scene that gives the material.
  [[nodiscard]] const std::vector<Surface>& welded() const;
  /// The welded mesh, cut so that subdivision is smooth from one material to the next.
  [[nodiscard]] const std::vector<Surface>& weldedByMaterial() const;

  /// How many joints a skin needs for this mesh.
  [[nodiscard]] size_t jointCount() const { return jointCount_; }

 private:
  std::vector<DeformableMesh> primitives_;
  std::vector<Surface> split_;
  size_t jointCount_ = 0;

  mutable std::once_flag weldOnce_, byMaterialOnce_;
  mutable WeldedMesh weldedMesh_;
  mutable std::vector<MeshPart> parts_;
  mutable std::vector<Surface> welded_, weldedByMaterial_;
};

}  // namespace olema
