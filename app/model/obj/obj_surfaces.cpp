#include "app/model/obj/obj_surfaces.h"

namespace olema {
namespace {

using PoseMotion = Motion<std::shared_ptr<const Pose>>;

PoseMotion shutterFractionOf(const PoseMotion& whole, const std::shared_ptr<const MeshPart>& part) {
  const auto at = [whole, part](double time) {
    const std::shared_ptr<const Pose> pose = whole.at(time);
    return pose ? std::make_shared<const Pose>(part->shutterFractionOf(*pose)) : nullptr;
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
    object.pose = shutterFractionOf(instance.pose, {parts, &(*parts)[i]});
  }
}

ObjSurfaces::Groups ObjSurfaces::groupFaces() const {
  std::vector<ObjName> uses(1);
  uses.insert(uses.end(), names_.materials.begin(), names_.materials.end());
  const auto endOf = [&](size_t i) { return i + 1 < uses.size() ? uses[i + 1].nextFace : mesh_->faceCount(); };
  std::vector<ObjName> firstUses;
  std::map<std::string, size_t> placeOfName;
  for (size_t i = 0; i < uses.size(); ++i) {
    if (uses[i].nextFace == endOf(i)) continue;
    if (placeOfName.try_emplace(uses[i].text, firstUses.size()).second) firstUses.push_back(uses[i]);
  }
  const auto materials = libraries_->find(path_, names_, firstUses, !mesh_->colors.empty());

  Groups groups;
  std::map<const Material*, size_t> groupOfMaterial;
  for (size_t i = 0; i < uses.size(); ++i) {
    if (uses[i].nextFace == endOf(i)) continue;
    const std::shared_ptr<const Material>& material = materials[placeOfName[uses[i].text]];
    const auto [group, isNew] = groupOfMaterial.try_emplace(material.get(), groups.materials.size());
    if (isNew) groups.materials.push_back(material);
    groups.faces.resize(groups.materials.size());
    for (int face = uses[i].nextFace; face < endOf(i); ++face) groups.faces[group->second].push_back(face);
  }
  if (groups.materials.size() == 1) groups.faces.clear();
  return groups;
}

}  // namespace olema
