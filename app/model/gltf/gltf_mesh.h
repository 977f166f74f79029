// A glTF mesh, as one surface with a subset for each of its materials.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "app/model/deformable_mesh.h"
#include "core/lazy.h"
#include "core/scene/material.h"

namespace olema {

/// A primitive's material, and those that variants give it instead. Null stands for the default one.
struct GltfLook {
  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the implied comparison with 0 for a pointer.
  auto operator<=>(const GltfLook&) const = default;

  std::shared_ptr<const Material> usual;
  std::map<int, std::shared_ptr<const Material>> byVariant;
};

/// Every member may be called from several threads at once.
class GltfMesh {
 public:
  /// Each primitive has triangles, and a look. One of points or of lines comes alone.
  GltfMesh(std::vector<DeformableMesh> primitives, const std::vector<GltfLook>& looks);

  /// As the file has it, split at every seam.
  [[nodiscard]] const DeformableMesh& split() const { return split_; }
  [[nodiscard]] const DeformableMesh& welded() const {
    return !split_.mesh->isPolygons() ? split_ : welded_.get([&] { return weld(split_); });
  }
  /// That its positions are measured from.
  [[nodiscard]] const Vec3d& origin() const { return origin_; }
  /// Holds those at rest.
  [[nodiscard]] const Imath::Box3d& box() const { return box_; }

  /// One for each subset.
  [[nodiscard]] std::vector<std::shared_ptr<const Material>> materials(std::optional<int> variant) const;
  /// How many joints a skin needs for this mesh.
  [[nodiscard]] size_t jointCount() const { return jointCount_; }

 private:
  DeformableMesh split_;
  Lazy<DeformableMesh> welded_;
  std::vector<GltfLook> looks_;
  Vec3d origin_;
  Imath::Box3d box_;
  size_t jointCount_ = 0;
};

}  // namespace olema
