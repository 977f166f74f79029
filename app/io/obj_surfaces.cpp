#include "app/io/obj_surfaces.h"

namespace olema {
namespace {

using PoseMotion = Motion<std::shared_ptr<const Pose>>;

PoseMotion shareOf(const PoseMotion& whole, const std::shared_ptr<const MeshPart>& part) {
  const auto at = [whole, part](double time) {
    const std::shared_ptr<const Pose> pose = whole.at(time);
    return pose ? std::make_shared<const Pose>(part->shareOf(*pose)) : nullptr;
  };
  return whole.moves() ? PoseMotion(at, whole.keyTimes()) : PoseMotion(at(0));
}

}  // namespace

void ObjSurfaces::addObjects(Object instance, std::vector<Object>& objects) const {
  instance.mesh = mesh_;
  if (instance.material || names_.libraries.empty()) return objects.push_back(std::move(instance));

  const std::scoped_lock lock(mutex_);
  if (!groups_) groups_ = groupFaces();
  const auto& [materials, faces] = *groups_;
  if (materials.size() == 1) {
    instance.material = materials.front();
    return objects.push_back(std::move(instance));
  }
  const bool subdivided = instance.subdivision != Subdivision::kNone;
  auto& parts = parts_[int(subdivided)];
  if (!parts) parts = std::make_shared<std::vector<MeshPart>>(cutIntoParts(*mesh_, faces, subdivided));
  for (size_t i = 0; i < materials.size(); ++i) {
    Object& object = objects.emplace_back(instance);
    object.mesh = (*parts)[i].mesh;
    object.material = materials[i];
    object.pose = shareOf(instance.pose, {parts, &(*parts)[i]});
  }
}

ObjSurfaces::Groups ObjSurfaces::groupFaces() const {
  std::vector<ObjName> uses(1);
  uses.insert(uses.end(), names_.materials.begin(), names_.materials.end());
  Groups groups;
  std::map<std::string, size_t> groupOfName;
  for (size_t i = 0; i < uses.size(); ++i) {
    const int end = i + 1 < uses.size() ? uses[i + 1].nextFace : mesh_->faceCount();
    if (uses[i].nextFace == end) continue;
    const auto [named, isNew] = groupOfName.try_emplace(uses[i].text);
    if (isNew) {
      const std::shared_ptr<const Material> material = libraries_->find(path_, names_, uses[i], !mesh_->colors.empty());
      named->second = std::ranges::find(groups.materials, material) - groups.materials.begin();
      if (named->second == groups.materials.size()) groups.materials.push_back(material);
      groups.faces.resize(groups.materials.size());
    }
    for (int face = uses[i].nextFace; face < end; ++face) groups.faces[named->second].push_back(face);
  }
  if (groups.materials.size() == 1) groups.faces.clear();
  return groups;
}

}  // namespace olema
