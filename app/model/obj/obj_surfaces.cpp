#include "app/model/obj/obj_surfaces.h"

#include "app/model/formula.h"

namespace olema {

void ObjSurfaces::addObjects(Object instance, std::vector<Object>& objects) const {
  instance.mesh = mesh_;
  if (instance.material) return objects.push_back(std::move(instance));
  const auto findMaterials = [&] {
    auto materials = libraries_->find(path_, names_, !mesh_->colors.empty());
    if (materials.empty()) materials.emplace_back();
    std::ranges::replace(materials, nullptr, paintedMaterialOf(*mesh_));
    return materials;
  };
  addSubsets(std::move(instance), materials_.get(findMaterials), objects);
}

}  // namespace olema
