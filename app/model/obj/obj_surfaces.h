// The mesh of an OBJ file, as one surface for each of its own materials.
#pragma once

#include <array>
#include <mutex>

#include "app/model/mesh_parts.h"
#include "app/model/obj/mtl_libraries.h"

namespace olema {

/// Every member may be called from several threads at once.
class ObjSurfaces {
 public:
  ObjSurfaces(std::shared_ptr<const Mesh> mesh, ObjNames names, InputPath path, std::shared_ptr<MtlLibraries> libraries)
      : mesh_(std::move(mesh)), names_(std::move(names)), path_(std::move(path)), libraries_(std::move(libraries)) {}

  [[nodiscard]] const ObjNames& names() const { return names_; }
  [[nodiscard]] Assets assets() const { return libraries_->assetsOf(path_, names_); }

  /// As Model::addObjects. The instance's pose, if it has one, is of the whole mesh.
  void addObjects(Object instance, std::vector<Object>& objects) const;

 private:
  struct Groups {
    std::vector<std::shared_ptr<const Material>> materials;  ///< One may be null.
    std::vector<std::vector<int>> faces;                     ///< Empty if there is only one material.
  };

  [[nodiscard]] Groups groupFaces() const;

  std::shared_ptr<const Mesh> mesh_;
  ObjNames names_;
  InputPath path_;
  std::shared_ptr<MtlLibraries> libraries_;

  mutable std::mutex mutex_;  ///< Guards the members below.
  mutable std::optional<Groups> groups_;
  mutable std::array<std::shared_ptr<const std::vector<MeshPart>>, 2> parts_;  ///< As polygons, and as cages.
};

}  // namespace olema
