#include "app/model/gltf/gltf_limits.h"

#include <fmt/core.h>

#include "app/model/model.h"

namespace olema {
namespace {

/// A file may stand for this many numbers, and more in proportion to its buffers, which primitives often share.
constexpr double kFreeNumbers = 200e6, kNumbersPerByte = 32;

template <class Item>
const Item* itemOrNull(const std::vector<Item>& items, int index) {
  return size_t(index) < items.size() ? &items[index] : nullptr;
}

/// Counts in doubles, which no claim can overflow.
class Budget {
 public:
  explicit Budget(const GltfDocument& document) : document_(document), json_(document.json()) {
    for (const tinygltf::Buffer& buffer : json_.buffers) limit_ += kNumbersPerByte * double(buffer.data.size());
  }

  void addMeshesAndNodes() {
    std::vector<double> perNode;
    for (const tinygltf::Mesh& mesh : json_.meshes) perNode.push_back(addMesh(mesh, perNode.size()));
    double surfaces = 0;
    for (size_t i = 0; i < json_.nodes.size(); ++i) {
      const tinygltf::Node& node = json_.nodes[i];
      const tinygltf::Mesh* mesh = itemOrNull(json_.meshes, node.mesh);
      if (mesh == nullptr) continue;
      const double copies = copiesOf(i);
      surfaces += double(mesh->primitives.size()) * copies;
      add(16 * copies, "nodes", i);
      if (surfaces > kMaxObjects) {
        document_.fail(gltfKey("nodes", i), fmt::format("the nodes show over {} primitives in all", kMaxObjects));
      }
      add(perNode[node.mesh] * copies, "nodes", i);
    }
  }

  void addAnimationsAndSkins() {
    for (size_t i = 0; i < json_.animations.size(); ++i) {
      for (const tinygltf::AnimationChannel& channel : json_.animations[i].channels) {
        const auto* sampler = itemOrNull(json_.animations[i].samplers, channel.sampler);
        if (sampler != nullptr) add(numbersIn(sampler->input) + numbersIn(sampler->output), "animations", i);
      }
    }
    for (size_t i = 0; i < json_.skins.size(); ++i) add(numbersIn(json_.skins[i].inverseBindMatrices), "skins", i);
  }

  void addImages() {
    const GltfValue images = document_.root()["images"];
    for (size_t i = 0; i < images.size(); ++i) {
      const auto* view =
          itemOrNull(json_.bufferViews, int(images.item(i)["bufferView"].count(json_.bufferViews.size())));
      if (view != nullptr) add(double(view->byteLength) / sizeof(float), "images", i);
    }
  }

 private:
  /// Of a node's mesh.
  [[nodiscard]] double copiesOf(size_t node) const {
    const GltfValue attributes =
        document_.root()["nodes"].item(node).extension("EXT_mesh_gpu_instancing")["attributes"];
    double most = 1;
    for (const std::string& name : attributes.names()) {
      most = std::max(most, double(json_.accessors[attributes[name].index(json_.accessors.size())].count));
    }
    return most;
  }

  /// Returns what each node that shows it adds: its own weights, and its own pose of a primitive that deforms.
  double addMesh(const tinygltf::Mesh& mesh, size_t index) {
    double perNode = 0;
    for (const tinygltf::Primitive& primitive : mesh.primitives) {
      double numbers = numbersIn(primitive.attributes) + numbersIn(primitive.indices);
      for (const auto& target : primitive.targets) numbers += numbersIn(target);
      add(numbers, "meshes", index);
      const auto positions = primitive.attributes.find("POSITION");
      const bool deforms = !primitive.targets.empty() || primitive.attributes.contains("JOINTS_0");
      if (deforms && positions != primitive.attributes.end()) perNode += numbersIn(positions->second);
      perNode += 2 * double(primitive.targets.size());
    }
    return perNode;
  }

  [[nodiscard]] double numbersIn(int index) const {
    const tinygltf::Accessor* accessor = itemOrNull(json_.accessors, index);
    return accessor == nullptr ? 0 : double(accessor->count) * tinygltf::GetNumComponentsInType(accessor->type);
  }

  [[nodiscard]] double numbersIn(const std::map<std::string, int>& attributes) const {
    double numbers = 0;
    for (const auto& [name, accessor] : attributes) numbers += numbersIn(accessor);
    return numbers;
  }

  void add(double numbers, const char* array, size_t index) {
    used_ += numbers;
    if (used_ <= limit_) return;
    document_.fail(gltfKey(array, index), fmt::format("with this, the file expands to over {:.0f} million numbers, the "
                                                      "limit for its size; check its accessors' counts",
                                                      limit_ / 1e6));
  }

  const GltfDocument& document_;
  const tinygltf::Model& json_;
  double limit_ = kFreeNumbers, used_ = 0;
};

}  // namespace

void checkGltfLimits(const GltfDocument& document) {
  Budget budget(document);
  budget.addMeshesAndNodes();
  budget.addAnimationsAndSkins();
  budget.addImages();
}

}  // namespace olema
