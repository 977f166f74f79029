#include "app/model/gltf/gltf_nodes.h"

#include <fmt/core.h>

#include <algorithm>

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
    if (!document.root()["nodes"].item(node).extension("KHR_node_visibility")["visible"].boolean(true)) continue;
    order.push_back(node);
    waiting.insert(waiting.end(), json.nodes[node].children.rbegin(), json.nodes[node].children.rend());
  }
  return order;
}

std::optional<std::vector<Mat4d>> readGltfCopies(const GltfDocument& document, const GltfValue& node) {
  const GltfValue attributes = node.extension("EXT_mesh_gpu_instancing")["attributes"];
  std::optional<std::vector<GltfNode>> copies;
  const auto read = [&](const char* name, auto member) {
    const GltfValue accessor = attributes[name];
    if (!accessor) return;
    const size_t width = (GltfNode().*member).size();
    const auto numbers = document.read<float>(accessor.index(document.json().accessors.size()), width, accessor.key());
    if (!copies) copies.emplace(numbers.size() / width);
    if (numbers.size() != copies->size() * width) accessor.fail("it has another count than the other attributes");
    for (size_t i = 0; i < copies->size(); ++i) std::copy_n(&numbers[i * width], width, ((*copies)[i].*member).begin());
  };
  read("TRANSLATION", &GltfNode::translation);
  read("ROTATION", &GltfNode::rotation);
  read("SCALE", &GltfNode::scale);
  if (!copies) return std::nullopt;
  std::vector<Mat4d> matrices;
  for (const GltfNode& copy : *copies) matrices.push_back(gltfTransform(copy.translation, copy.rotation, copy.scale));
  return matrices;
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

}  // namespace olema
