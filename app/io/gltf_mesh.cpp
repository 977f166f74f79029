#include "app/io/gltf_mesh.h"

#include <algorithm>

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
    for (const Surface& primitive : split_) {
      const auto& material = primitive.material;
      if (std::ranges::find(weldedByMaterial_, material, &Surface::material) != weldedByMaterial_.end()) continue;
      Mesh mesh = *weldedMesh_.whole.mesh;
      for (int face = 0; face < mesh.faceCount(); ++face) {
        if (split_[weldedMesh_.faceParts[face]].material != material) mesh.tags.holes.push_back(face);
      }
      if (int(mesh.tags.holes.size()) == mesh.faceCount()) continue;
      weldedByMaterial_.push_back({std::make_shared<Mesh>(std::move(mesh)), &weldedMesh_.whole, material});
    }
  });
  return weldedByMaterial_;
}

}  // namespace olema
