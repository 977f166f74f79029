#include "app/model/gltf/gltf_model.h"

#include <ImathBoxAlgo.h>

#include "app/model/light_path.h"
#include "app/model/local_origin.h"

#include <cmath>

namespace olema {
namespace {

/// Split vertices would come apart when subdivided or displaced. Otherwise welding them is only a cost.
bool needsWelding(const Object& instance) {
  return instance.subdivision != Subdivision::kNone || (instance.material && instance.material->isDisplaced());
}

}  // namespace

GltfModel::GltfModel(std::shared_ptr<const GltfAsset> asset, std::span<const GltfAnimation> animations,
                     std::optional<int> variant)
    : variant_(variant), asset_(std::move(asset)), rig_(std::make_shared<GltfRig>(asset_->nodes, animations)) {}

void GltfModel::addObjects(const Exposure& exposure, Object instance, std::vector<Object>& objects) const {
  for (const GltfAsset::Instance& part : asset_->instances) {
    ++instance.id;
    Object object = instance;
    object.name += "/" + part.name;
    // A skin's joints place its mesh, whatever the mesh's own node does.
    if (part.skin == nullptr) object.objectToWorld = place(part.node, instance.objectToWorld, exposure);
    if (part.inNode) object.objectToWorld = compose(*part.inNode, object.objectToWorld, exposure);
    for (const auto& piece : part.pieces) {
      const DeformableMesh& mesh = needsWelding(instance) ? piece->welded() : piece->split();
      if (mesh.mesh->faceCount() == 0) continue;
      Object own = object;
      own.mesh = mesh.mesh;
      own.origin = piece->origin();
      if (part.skin != nullptr || !mesh.morphs.empty()) deform(part, *piece, mesh, exposure, own);
      addSubsets(std::move(own), piece->materials(variant_), objects);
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
  for (const auto& [node, own] : asset_->lights) {
    const Motion<Mat4d> motion = place(node, placing, exposure);
    // Beyond that, a light's position or direction is no longer a number, and it would reach nothing anyway.
    bool isUsable = true;
    Light light = own;
    placeLight(light, exposure, [&](double time) {
      const Mat4d toWorld = motion.at(time);
      isUsable = isUsable && isUsableTransform(toWorld);
      Vec3d direction;
      toWorld.multDirMatrix(light.direction, direction);
      return Light::Place{toWorld.translation(), direction != Vec3d(0) ? direction.normalized() : light.direction,
                          light.sides};
    });
    if (isUsable) lights.push_back(light);
  }
  return lights;
}

void GltfModel::deform(const GltfAsset::Instance& instance, const GltfMesh& piece, const DeformableMesh& mesh,
                       const Exposure& exposure, Object& object) const {
  Changes changes(exposure);
  rig_->addWeightsTo(instance.node, changes);
  const Mat4d toFile = Mat4d().setTranslation(piece.origin());
  Mat4d fromFile;
  if (instance.skin != nullptr) {
    rig_->addTransformsTo(instance.skin->joints, changes);
    const std::vector<Mat4d> joints = rig_->jointMatrices(*instance.skin, exposure.frame, 0);
    // The mesh's own node still decides which way its faces wind. Only an object's transform can say that, so it gets a
    // mirror that the pose undoes.
    if (rig_->transform(instance.node, exposure.frame, 0).determinant() < 0) {
      fromFile.setScale(Vec3d(-1, 1, 1));
      object.objectToWorld = compose(fromFile, object.objectToWorld, exposure);
    }
    object.origin = localOriginOf(Imath::transform(piece.box(), toFile * joints.front() * fromFile));
    fromFile *= Mat4d().setTranslation(-object.origin);
  }
  object.pose = changes.motion(
      [asset = asset_, rig = rig_, &instance, &mesh, toFile, fromFile, frame = exposure.frame](double time) {
        auto joints = instance.skin != nullptr ? rig->jointMatrices(*instance.skin, frame, time) : std::vector<Mat4d>();
        for (Mat4d& joint : joints) joint = toFile * joint * fromFile;
        return std::make_shared<const Pose>(
            mesh.deformed(rig->weights(instance.node, frame, time), joints, toFile * fromFile));
      });
}

}  // namespace olema
