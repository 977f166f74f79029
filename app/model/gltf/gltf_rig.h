// The nodes of a glTF file, as a chosen animation moves them.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "app/model/gltf/gltf_channel.h"

namespace olema {

struct GltfNode {
  int parent = -1;  ///< Parents form no cycle.
  Mat4d matrix;     ///< A node has this or the three below, and what it lacks changes nothing.
  std::array<double, 3> translation{0, 0, 0}, scale{1, 1, 1};
  std::array<double, 4> rotation{0, 0, 0, 1};
  std::vector<double> weights;  ///< One for each morph target of its mesh.
};

Mat4d gltfTransform(const std::array<double, 3>& translation, const std::array<double, 4>& rotation,
                    const std::array<double, 3>& scale);

struct GltfAnimation {
  std::string name;
  std::vector<GltfChannel> channels;
};

struct GltfSkin {
  std::vector<int> joints;  ///< Nodes.
  std::vector<Mat4d> inverseBinds;
};

/// Immutable. Times are in frames after `frame`, and transforms lead to the file's own space.
class GltfRig {
 public:
  /// Plays each of `animations` unless an earlier one that plays drives the same property. So objects that have an
  /// animation each all move, while a character with several shows only its first. They must outlive the rig.
  GltfRig(std::vector<GltfNode> nodes, std::span<const GltfAnimation> animations);

  /// The frame of the last key, or 1.
  [[nodiscard]] double lastKey() const { return lastKey_; }

  [[nodiscard]] Mat4d transform(int node, int frame, double time) const;
  [[nodiscard]] std::vector<Mat4d> jointMatrices(const GltfSkin& skin, int frame, double time) const;
  [[nodiscard]] std::vector<double> weights(int node, int frame, double time) const;

  /// Of the nodes and their ancestors.
  void addTransformsTo(std::span<const int> nodes, Changes& changes) const;
  void addWeightsTo(int node, Changes& changes) const;

 private:
  using Known = std::unordered_map<int, Mat4d>;

  [[nodiscard]] const GltfChannel* channel(int node, GltfChannel::Property property) const {
    return channels_[node][size_t(property)];
  }
  [[nodiscard]] Mat4d localTransform(int node, int frame, double time) const;
  Mat4d transform(int node, int frame, double time, Known& known) const;

  std::vector<GltfNode> nodes_;
  std::vector<std::array<const GltfChannel*, 4>> channels_;  ///< By node and property; null where it stands still.
  double lastKey_ = 1;
};

}  // namespace olema
