#include "app/model/gltf/gltf_model.h"

#include <cmath>

namespace olema {
namespace {

/// Split vertices would come apart when subdivided or displaced. Otherwise welding them is only a cost.
const std::vector<GltfMesh::Surface>& surfacesFor(const Object& instance, const GltfMesh& mesh) {
  if (instance.subdivision != Subdivision::kNone) return instance.material ? mesh.welded() : mesh.weldedByMaterial();
  if (!instance.material) return mesh.split();
  const MaterialValue& displacement = instance.material->displacement;
  return displacement.isConstant() && displacement.constant == Vec3f(0) ? mesh.split() : mesh.welded();
}

}  // namespace

GltfModel::GltfModel(std::shared_ptr<const GltfAsset> asset, std::span<const GltfAnimation> animations)
    : asset_(std::move(asset)), rig_(std::make_shared<GltfRig>(asset_->nodes, animations)) {}

void GltfModel::addObjects(const Exposure& exposure, Object instance, std::vector<Object>& objects) const {
  for (const GltfAsset::Instance& part : asset_->instances) {
    ++instance.id;
    Object object = instance;
    object.name += "/" + part.name;
    // A skin's joints place its mesh, whatever the mesh's own node does.
    if (part.skin == nullptr) object.objectToWorld = place(part.node, instance.objectToWorld, exposure);
    for (const GltfMesh::Surface& surface : surfacesFor(instance, *part.mesh)) {
      object.mesh = surface.mesh;
      object.pose = pose(part, surface, exposure);
      object.material = instance.material ? instance.material : surface.material;
      objects.push_back(object);
    }
  }
}

Assets GltfModel::materialAssets(const Exposure& /*exposure*/) const {
  Assets assets;
  for (const auto& image : asset_->imageFiles) assets.push_back(image->asset());
  return assets;
}

int GltfModel::lastFrame() const { return int(std::min(std::ceil(rig_->lastKey()), kLastFrame)); }

Motion<Mat4d> GltfModel::place(int node, const Motion<Mat4d>& placing, const Exposure& exposure) const {
  Changes changes(exposure);
  changes.add(placing);
  rig_->addTransformsTo({&node, 1}, changes);
  return changes.motion([asset = asset_, rig = rig_, node, placing, frame = exposure.frame](double time) {
    return rig->transform(node, frame, time) * placing.at(time);
  });
}

std::vector<Light> GltfModel::lights(const Motion<Mat4d>& placing, const Exposure& exposure) const {
  std::vector<Light> lights;
  for (auto [node, light] : asset_->lights) {
    const Mat4d toWorld = place(node, placing, exposure).at(exposure.middle());
    Vec3d direction;
    toWorld.multDirMatrix(light.direction, direction);
    light.position = toWorld.translation();
    if (direction != Vec3d(0)) light.direction = direction.normalized();
    // Beyond that, a light's position or direction is no longer a number, and it would reach nothing anyway.
    if (isUsableTransform(toWorld)) lights.push_back(light);
  }
  return lights;
}

Motion<std::shared_ptr<const Pose>> GltfModel::pose(const GltfAsset::Instance& instance,
                                                    const GltfMesh::Surface& surface, const Exposure& exposure) const {
  if (instance.skin == nullptr && surface.deformable->morphs.empty()) return {};
  Changes changes(exposure);
  rig_->addWeightsTo(instance.node, changes);
  if (instance.skin != nullptr) rig_->addTransformsTo(instance.skin->joints, changes);
  return changes.motion([asset = asset_, rig = rig_, &instance, &surface, frame = exposure.frame](double time) {
    const auto joints =
        instance.skin != nullptr ? rig->jointMatrices(*instance.skin, frame, time) : std::vector<Mat4d>();
    Pose whole = surface.deformable->deformed(rig->weights(instance.node, frame, time), joints);
    return std::make_shared<const Pose>(surface.part != nullptr ? surface.part->shutterFractionOf(whole)
                                                                : std::move(whole));
  });
}

}  // namespace olema
