#include "app/model/gltf/gltf_rig.h"

#include <Imath/ImathQuat.h>

#include <unordered_set>

namespace olema {

using Property = GltfChannel::Property;

Mat4d gltfTransform(const std::array<double, 3>& translation, const std::array<double, 4>& rotation,
                    const std::array<double, 3>& scale) {
  const auto [x, y, z, w] = rotation;
  Mat4d matrix = Imath::Quatd(w, x, y, z).normalized().toMatrix44();
  matrix.scale(Vec3d(scale[0], scale[1], scale[2]));
  std::ranges::copy(translation, matrix[3]);
  return matrix;
}

GltfRig::GltfRig(std::vector<GltfNode> nodes, std::span<const GltfAnimation> animations)
    : nodes_(std::move(nodes)), channels_(nodes_.size()) {
  const auto isTaken = [&](const GltfChannel& wanted) { return channel(wanted.node, wanted.property) != nullptr; };
  for (const GltfAnimation& animation : animations) {
    if (std::ranges::any_of(animation.channels, isTaken)) continue;
    for (const GltfChannel& played : animation.channels) {
      channels_[played.node][size_t(played.property)] = &played;
      lastKey_ = std::max(lastKey_, played.frames.back());
    }
  }
}

Mat4d GltfRig::localTransform(int node, int frame, double time) const {
  const auto now = [&](auto value, Property property) {
    if (const GltfChannel* driver = channel(node, property)) driver->sample(frame, time, value);
    return value;
  };
  const GltfNode& rest = nodes_[node];
  return rest.matrix * gltfTransform(now(rest.translation, Property::kTranslation),
                                     now(rest.rotation, Property::kRotation), now(rest.scale, Property::kScale));
}

Mat4d GltfRig::transform(int node, int frame, double time, Known& known) const {
  if (node < 0) return {};
  if (const auto found = known.find(node); found != known.end()) return found->second;
  const Mat4d matrix = localTransform(node, frame, time) * transform(nodes_[node].parent, frame, time, known);
  return known[node] = matrix;
}

Mat4d GltfRig::transform(int node, int frame, double time) const {
  Known known;
  return transform(node, frame, time, known);
}

std::vector<Mat4d> GltfRig::jointMatrices(const GltfSkin& skin, int frame, double time) const {
  Known known;
  std::vector<Mat4d> matrices = skin.inverseBinds;
  for (size_t i = 0; i < matrices.size(); ++i) matrices[i] *= transform(skin.joints[i], frame, time, known);
  return matrices;
}

std::vector<double> GltfRig::weights(int node, int frame, double time) const {
  std::vector<double> values = nodes_[node].weights;
  if (const GltfChannel* driver = channel(node, Property::kWeights)) driver->sample(frame, time, values);
  return values;
}

void GltfRig::addTransformsTo(std::span<const int> nodes, Changes& changes) const {
  std::unordered_set<int> seen;
  for (int node : nodes) {
    for (; node >= 0 && seen.insert(node).second; node = nodes_[node].parent) {
      for (const Property property : {Property::kTranslation, Property::kRotation, Property::kScale}) {
        if (const GltfChannel* driver = channel(node, property)) driver->addTo(changes);
      }
    }
  }
}

void GltfRig::addWeightsTo(int node, Changes& changes) const {
  if (const GltfChannel* driver = channel(node, Property::kWeights)) driver->addTo(changes);
}

}  // namespace olema
