#include "app/model/gltf/gltf_mesh.h"

#include <algorithm>
#include <map>

namespace olema {

GltfMesh::GltfMesh(std::vector<DeformableMesh> primitives,
                   const std::vector<std::shared_ptr<const Material>>& materials)
    : primitives_(std::move(primitives)) {
  for (const DeformableMesh& primitive : primitives_) {
    split_.push_back({primitive.mesh, &primitive, materials[split_.size()]});
    for (const auto [joint, weight] : primitive.influences) {
      if (weight > 0) jointCount_ = std::max(jointCount_, size_t(joint) + 1);
    }
  }
}

const std::vector<GltfMesh::Surface>& GltfMesh::welded() const {
  std::call_once(weldOnce_, [&] {
    weldedMesh_ = weld(primitives_);
    if (!weldedMesh_.faceParts.empty()) welded_.push_back({weldedMesh_.whole.mesh, &weldedMesh_.whole, nullptr});
  });
  return welded_;
}

const std::vector<GltfMesh::Surface>& GltfMesh::weldedByMaterial() const {
  if (welded().empty()) return welded_;
  std::call_once(byMaterialOnce_, [&] {
    std::map<const Material*, size_t> groupOfMaterial;
    std::vector<std::vector<int>> faces;
    for (int face = 0; face < int(weldedMesh_.faceParts.size()); ++face) {
      const auto& material = split_[weldedMesh_.faceParts[face]].material;
      const auto [group, isNew] = groupOfMaterial.try_emplace(material.get(), faces.size());
      if (isNew) weldedByMaterial_.push_back({weldedMesh_.whole.mesh, &weldedMesh_.whole, material});
      faces.resize(weldedByMaterial_.size());
      faces[group->second].push_back(face);
    }
    if (faces.size() > 1) parts_ = cutIntoParts(*weldedMesh_.whole.mesh, faces, true);
    for (size_t i = 0; i < parts_.size(); ++i) {
      weldedByMaterial_[i].mesh = parts_[i].mesh;
      weldedByMaterial_[i].part = &parts_[i];
    }
  });
  return weldedByMaterial_;
}

}  // namespace olema
