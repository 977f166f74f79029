// The mesh of an OBJ file, as one surface for each of its own materials.
#pragma once

#include "app/model/obj/mtl_libraries.h"
#include "core/lazy.h"

namespace olema {

/// Every member may be called from several threads at once.
class ObjSurfaces {
 public:
  ObjSurfaces(std::shared_ptr<const Mesh> mesh, ObjNames names, InputPath path, std::shared_ptr<MtlLibraries> libraries)
      : mesh_(std::move(mesh)), names_(std::move(names)), path_(std::move(path)), libraries_(std::move(libraries)) {}

  [[nodiscard]] const ObjNames& names() const { return names_; }
  [[nodiscard]] Assets assets() const { return libraries_->assetsOf(path_, names_); }

  /// As Model::addObjects.
  void addObjects(Object instance, std::vector<Object>& objects) const;

 private:
  std::shared_ptr<const Mesh> mesh_;
  ObjNames names_;
  InputPath path_;
  std::shared_ptr<MtlLibraries> libraries_;

  Lazy<std::vector<std::shared_ptr<const Material>>> materials_;  ///< Of the subsets.
};

}  // namespace olema
