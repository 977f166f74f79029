#include "app/model/gltf/gltf_mesh.h"

#include <algorithm>

#include "app/model/local_origin.h"

namespace olema {

GltfMesh::GltfMesh(std::vector<DeformableMesh> primitives, const std::vector<GltfLook>& looks) {
  std::map<GltfLook, int> subsetOfLook;
  std::vector<int> subsets;
  for (const GltfLook& look : looks) {
    const auto [subset, isNew] = subsetOfLook.try_emplace(look, int(looks_.size()));
    if (isNew) looks_.push_back(look);
    subsets.push_back(subset->second);
  }
  const bool isLoose = primitives.size() == 1 && !primitives[0].mesh->isPolygons();
  split_ = isLoose ? std::move(primitives[0]) : join(std::move(primitives), subsets);

  std::vector<Vec3f>& positions = split_.mesh->rest.positions;
  origin_ = localOriginOf(boxRound(positions));
  if (origin_ != Vec3d(0)) positions = measuredFrom(origin_, positions);
  box_ = boxRound(positions);
  for (const auto [joint, weight] : split_.influences) {
    if (weight > 0) jointCount_ = std::max(jointCount_, size_t(joint) + 1);
  }
}

std::vector<std::shared_ptr<const Material>> GltfMesh::materials(std::optional<int> variant) const {
  std::vector<std::shared_ptr<const Material>> chosen;
  for (const GltfLook& look : looks_) {
    const auto found = look.byVariant.find(variant.value_or(-1));
    chosen.push_back(found != look.byVariant.end() ? found->second : look.usual);
  }
  return chosen;
}

}  // namespace olema
