#include "app/model/gltf/gltf_asset.h"

#include <fmt/core.h>

#include "app/file/text.h"
#include "app/model/gltf/gltf_animations.h"
#include "app/model/gltf/gltf_limits.h"
#include "app/model/gltf/gltf_materials.h"
#include "app/model/gltf/gltf_nodes.h"
#include "app/model/gltf/gltf_primitive.h"

namespace olema {
namespace {

constexpr double degrees(double angle) { return angle / radians(1); }

double clampToUsable(double number) { return std::clamp(number, 0.0, kLargestNumber); }

class AssetReader {
 public:
  AssetReader(const GltfDocument& document, GltfMaterials& materials, const Warn& warn, GltfAsset& asset)
      : document_(document), json_(document.json()), materials_(materials), warn_(warn), asset_(asset) {}

  void addNode(int index) {
    const tinygltf::Node& node = json_.nodes[index];
    const std::string key = gltfKey("nodes", index);
    if (node.mesh != -1) addInstance(index, key);
    if (node.camera != -1) addCamera(index, key);
    if (const auto light = gltfExtensionNumber(node.extensions, "KHR_lights_punctual", "light")) {
      const int which = int(std::clamp(*light, -1.0, 1e9));
      asset_.lights.push_back(
          {index, readLight(document_.item(json_.lights, which, key + ".light"), gltfKey("lights", which))});
    }
  }

 private:
  [[nodiscard]] std::string nameOf(int node) const {
    return json_.nodes[node].name.empty() ? std::to_string(node) : json_.nodes[node].name;
  }

  void addInstance(int index, const std::string& key) {
    const tinygltf::Node& node = json_.nodes[index];
    auto& mesh = asset_.meshes[node.mesh];
    if (!mesh) mesh = readMesh(json_.meshes[node.mesh], gltfKey("meshes", node.mesh));
    const GltfSkin* skin = node.skin == -1 ? nullptr : &document_.item(asset_.skins, node.skin, key + ".skin");
    if (skin != nullptr && skin->joints.size() < mesh->jointCount()) {
      document_.fail(key, fmt::format("its mesh uses joint {}, and its skin has {}, counted from 0",
                                      mesh->jointCount() - 1, skin->joints.size()));
    }
    asset_.instances.push_back({index, nameOf(index), mesh.get(), mesh->jointCount() > 0 ? skin : nullptr});
  }

  std::unique_ptr<GltfMesh> readMesh(const tinygltf::Mesh& mesh, const std::string& meshKey) {
    std::vector<DeformableMesh> primitives;
    std::vector<std::shared_ptr<const Material>> materials;
    for (size_t i = 0; i < mesh.primitives.size(); ++i) {
      const std::string key = meshKey + gltfKey(".primitives", i);
      document_.checkIndex(mesh.primitives[i].mode, TINYGLTF_MODE_TRIANGLE_FAN + 1, key + ".mode");
      if (!isGltfSurface(mesh.primitives[i])) {
        warn_(document_.location(""), "points and lines are not rendered");
        continue;
      }
      DeformableMesh primitive = readGltfPrimitive(document_, mesh.primitives[i], key);
      if (primitive.mesh->faceCount() == 0) continue;
      materials.push_back(materials_.materialFor(*primitive.mesh, mesh.primitives[i].material, key + ".material"));
      primitives.push_back(std::move(primitive));
    }
    return std::make_unique<GltfMesh>(std::move(primitives), materials);
  }

  void addCamera(int index, const std::string& key) {
    const int which = json_.nodes[index].camera;
    const tinygltf::Camera& camera = document_.item(json_.cameras, which, key + ".camera");
    const tinygltf::PerspectiveCamera& lens = camera.perspective;
    const bool isPerspective = camera.type == "perspective";
    const Vec2d clip(lens.znear, lens.zfar == 0 ? kLargestNumber : clampToUsable(lens.zfar));
    if (isPerspective && !(lens.yfov > 1e-6 && degrees(lens.yfov) < 179.9 && clip[0] > 0 && clip[1] > clip[0])) {
      document_.fail(gltfKey("cameras", which), "expected a yfov between 0 and pi, and 0 < znear < zfar");
    }
    asset_.cameras.push_back({index, camera.name.empty() ? nameOf(index) : camera.name, isPerspective,
                              degrees(lens.yfov), lens.aspectRatio, clip});
  }

  [[nodiscard]] Light readLight(const tinygltf::Light& from, const std::string& key) const {
    Light light;
    light.power =
        gltfColor(document_.numbers(from.color, {1, 1, 1}, key + ".color")) * float(clampToUsable(from.intensity));
    light.position = Vec3d(0);
    light.direction = {0, 0, -1};
    if (from.type == "point") {
      light.type = Light::Type::kPoint;
    } else if (from.type == "spot") {
      const double outer = std::clamp(from.spot.outerConeAngle, 1e-4, radians(90));
      light.type = Light::Type::kSpot;
      light.cone = float(2 * degrees(outer));
      light.blend = gltfFactor(1 - from.spot.innerConeAngle / outer);
    } else if (from.type != "directional") {
      document_.fail(key + ".type", "expected directional, point or spot, not " + inQuotes(from.type));
    }
    return light;
  }

  const GltfDocument& document_;
  const tinygltf::Model& json_;
  GltfMaterials& materials_;
  const Warn& warn_;
  GltfAsset& asset_;
};

}  // namespace

GltfAsset::GltfAsset(const InputPath& path, const SourceLocation& askedAt, double framesPerSecond, ImageTable& images,
                     const Warn& warn) {
  const GltfDocument document(path, askedAt);
  checkGltfLimits(document);
  files = document.files();
  hash = document.hash();
  nodes = readGltfNodes(document);
  skins = readGltfSkins(document);
  animations = readGltfAnimations(document, nodes, framesPerSecond);
  meshes.resize(document.json().meshes.size());
  GltfMaterials materials(document, images, warn);
  AssetReader reader(document, materials, warn, *this);
  for (const int node : readGltfScene(document, nodes)) reader.addNode(node);
  imageFiles = materials.files();
}

}  // namespace olema
