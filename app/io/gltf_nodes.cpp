#include "app/io/gltf_nodes.h"

#include <fmt/core.h>

#include <cmath>
#include <optional>

#include "app/io/text.h"

namespace olema {
namespace {

constexpr int kMaxGenerations = 1000;

/// glTF's columns are Imath's rows, so the numbers are in the same order. The projective ones are ignored.
template <class Number>
Mat4d matrixOf(const Number* numbers) {
  Mat4d matrix;
  for (int row = 0; row < 4; ++row) std::copy_n(numbers + 4 * row, 3, matrix[row]);
  return matrix;
}

std::vector<double> readWeights(const GltfDocument& document, const tinygltf::Node& node, const std::string& key) {
  if (node.mesh == -1) return {};
  const tinygltf::Mesh& mesh = document.item(document.json().meshes, node.mesh, key + ".mesh");
  size_t targets = 0;
  for (const tinygltf::Primitive& primitive : mesh.primitives) targets = std::max(targets, primitive.targets.size());
  if (targets == 0) return {};
  auto defaults = document.numbers(mesh.weights, std::vector(targets, 0.0), gltfKey("meshes", node.mesh) + ".weights");
  return document.numbers(node.weights, std::move(defaults), key + ".weights");
}

void readTransform(const GltfDocument& document, const tinygltf::Node& from, const std::string& key, GltfNode& node) {
  const auto read = [&](const std::vector<double>& given, auto& to, const char* name) {
    std::ranges::copy(document.numbers(given, {to.begin(), to.end()}, key + name), to.begin());
  };
  read(from.translation, node.translation, ".translation");
  read(from.rotation, node.rotation, ".rotation");
  read(from.scale, node.scale, ".scale");
  if (from.matrix.empty()) return;
  node.matrix = matrixOf(document.numbers(from.matrix, std::vector(16, 0.0), key + ".matrix").data());
}

/// Seconds are floats, so a key that was on a frame comes back a little beside it, where a step would be missed.
double frameOf(float seconds, double framesPerSecond) {
  const double elapsed = seconds * framesPerSecond, nearest = std::round(elapsed);
  return 1 + (std::abs(elapsed - nearest) <= 1e-6 * std::abs(nearest) ? nearest : elapsed);
}

/// A cubic spline lists an in-tangent, a value and an out-tangent for each key.
void separateTangents(GltfChannel& channel, double framesPerSecond) {
  const std::vector<float> all = std::move(channel.values);
  channel.values.clear();
  for (size_t key = 0; key < all.size(); key += 3 * channel.width) {
    for (size_t i = key; i < key + channel.width; ++i) {
      channel.inTangents.push_back(float(all[i] / framesPerSecond));
      channel.values.push_back(all[i + channel.width]);
      channel.outTangents.push_back(float(all[i + 2 * channel.width] / framesPerSecond));
    }
  }
}

template <class Enum>
std::optional<Enum> findName(std::initializer_list<std::string_view> names, const std::string& name) {
  const auto* found = std::ranges::find(names, name);
  return found == names.end() ? std::nullopt : std::optional(Enum(found - names.begin()));
}

void readSampler(const GltfDocument& document, const tinygltf::AnimationSampler& sampler, const std::string& key,
                 double framesPerSecond, GltfChannel& channel) {
  using Interpolation = GltfChannel::Interpolation;
  const auto interpolation = findName<Interpolation>({"LINEAR", "STEP", "CUBICSPLINE"}, sampler.interpolation);
  if (!interpolation) {
    document.fail(key + ".interpolation",
                  "expected LINEAR, STEP or CUBICSPLINE, not " + inQuotes(sampler.interpolation));
  }
  channel.interpolation = *interpolation;

  for (const float seconds : document.read<float>(sampler.input, 1, key + ".input")) {
    channel.frames.push_back(frameOf(seconds, framesPerSecond));
  }
  if (channel.frames.empty() || !std::ranges::is_sorted(channel.frames)) {
    document.fail(key + ".input", "expected rising times");
  }

  const bool isWeights = channel.property == GltfChannel::Property::kWeights;
  const bool isCubic = channel.interpolation == Interpolation::kCubicSpline;
  channel.values = document.read<float>(sampler.output, isWeights ? 1 : channel.width, key + ".output");
  const size_t wanted = channel.frames.size() * channel.width * (isCubic ? 3 : 1);
  if (channel.values.size() != wanted) {
    document.fail(key + ".output", fmt::format("its {} keys need {} numbers, not {}", channel.frames.size(), wanted,
                                               channel.values.size()));
  }
  if (isCubic) separateTangents(channel, framesPerSecond);
}

}  // namespace

std::vector<GltfNode> readGltfNodes(const GltfDocument& document) {
  std::vector<GltfNode> nodes(document.json().nodes.size());
  for (size_t i = 0; i < nodes.size(); ++i) {
    const tinygltf::Node& node = document.json().nodes[i];
    const std::string key = gltfKey("nodes", i);
    readTransform(document, node, key, nodes[i]);
    nodes[i].weights = readWeights(document, node, key);
    for (const int child : node.children) {
      if (document.item(nodes, child, key + ".children").parent >= 0) {
        document.fail(key + ".children", fmt::format("node {} already has a parent", child));
      }
      nodes[child].parent = int(i);
    }
  }
  for (size_t i = 0; i < nodes.size(); ++i) {
    int generations = 0;
    for (int node = int(i); node >= 0; node = nodes[node].parent) {
      if (++generations <= kMaxGenerations) continue;
      document.fail(gltfKey("nodes", i),
                    fmt::format("its parents form a cycle, or nest over {} deep", kMaxGenerations));
    }
  }
  return nodes;
}

std::vector<int> readGltfScene(const GltfDocument& document, const std::vector<GltfNode>& nodes) {
  const tinygltf::Model& json = document.json();
  std::vector<int> waiting;
  if (json.scenes.empty()) {
    for (int i = 0; i < int(nodes.size()); ++i) {
      if (nodes[i].parent < 0) waiting.push_back(i);
    }
  } else {
    const int scene = json.defaultScene == -1 ? 0 : json.defaultScene;
    waiting = document.item(json.scenes, scene, "scene").nodes;
    for (const int root : waiting) document.checkIndex(root, nodes.size(), gltfKey("scenes", scene) + ".nodes");
  }
  std::ranges::reverse(waiting);

  // Some exporters list children among the roots too.
  std::vector<bool> seen(nodes.size());
  std::vector<int> order;
  while (!waiting.empty()) {
    const int node = waiting.back();
    waiting.pop_back();
    if (seen[node]) continue;
    seen[node] = true;
    order.push_back(node);
    waiting.insert(waiting.end(), json.nodes[node].children.rbegin(), json.nodes[node].children.rend());
  }
  return order;
}

std::vector<GltfSkin> readGltfSkins(const GltfDocument& document) {
  std::vector<GltfSkin> skins;
  for (const tinygltf::Skin& from : document.json().skins) {
    const std::string key = gltfKey("skins", skins.size());
    for (const int joint : from.joints) document.checkIndex(joint, document.json().nodes.size(), key + ".joints");
    GltfSkin& skin = skins.emplace_back(GltfSkin{from.joints, std::vector<Mat4d>(from.joints.size())});
    if (from.inverseBindMatrices == -1) continue;
    const auto numbers = document.read<float>(from.inverseBindMatrices, 16, key + ".inverseBindMatrices");
    if (numbers.size() < 16 * skin.joints.size()) document.fail(key, "it has fewer inverse bind matrices than joints");
    for (size_t i = 0; i < skin.joints.size(); ++i) skin.inverseBinds[i] = matrixOf(&numbers[16 * i]);
  }
  return skins;
}

std::vector<GltfAnimation> readGltfAnimations(const GltfDocument& document, const std::vector<GltfNode>& nodes,
                                              double framesPerSecond) {
  using Property = GltfChannel::Property;
  std::vector<GltfAnimation> animations;
  for (const tinygltf::Animation& from : document.json().animations) {
    const std::string key = gltfKey("animations", animations.size());
    GltfAnimation animation{from.name.empty() ? std::to_string(animations.size()) : from.name, {}};
    for (size_t i = 0; i < from.channels.size(); ++i) {
      const tinygltf::AnimationChannel& link = from.channels[i];
      const std::string channelKey = key + gltfKey(".channels", i);
      // Other properties belong to extensions.
      const auto property = findName<Property>({"translation", "rotation", "scale", "weights"}, link.target_path);
      if (!property) continue;
      const GltfNode& node = document.item(nodes, link.target_node, channelKey + ".target.node");
      GltfChannel channel;
      channel.node = link.target_node;
      channel.property = *property;
      channel.width = std::array<size_t, 4>{3, 4, 3, node.weights.size()}[size_t(*property)];
      if (channel.width == 0) continue;
      readSampler(document, document.item(from.samplers, link.sampler, channelKey + ".sampler"),
                  key + gltfKey(".samplers", link.sampler), framesPerSecond, channel);
      animation.channels.push_back(std::move(channel));
    }
    animations.push_back(std::move(animation));
  }
  return animations;
}

}  // namespace olema
