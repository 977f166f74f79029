#include "app/model/gltf/gltf_asset.h"

#include <fmt/core.h>

#include "app/file/text.h"
#include "app/model/gltf/gltf_animations.h"

#include "app/model/gltf/gltf_materials.h"
#include "app/model/gltf/gltf_nodes.h"
#include "app/model/gltf/gltf_primitive.h"

namespace olema {
namespace {

constexpr double degrees(double angle) { return angle / radians(1); }

double clampToUsable(double number) { return std::clamp(number, 0.0, kLargestNumber); }

class AssetReader {
 public:
  AssetReader(const GltfDocument& document, GltfMaterials& materials, GltfAsset& asset)
      : document_(document), json_(document.json()), materials_(materials), asset_(asset) {}

  void addNode(int index) {
    const tinygltf::Node& node = json_.nodes[index];
    const std::string key = gltfKey("nodes", index);
    if (node.mesh != -1) addInstance(index, key);
    if (node.camera != -1) addCamera(index, key);
    if (const GltfValue light = valueOf(index).extension(kLights)["light"]) {
      asset_.lights.push_back({index, readLight(light.itemOf(document_.root().extension(kLights)["lights"]))});
    }
  }

 private:
  static constexpr const char* kLights = "KHR_lights_punctual";

  [[nodiscard]] GltfValue valueOf(int node) const { return document_.root()["nodes"].item(node); }

  [[nodiscard]] std::string nameOf(int node) const {
    return json_.nodes[node].name.empty() ? std::to_string(node) : json_.nodes[node].name;
  }

  void addInstance(int index, const std::string& key) {
    const tinygltf::Node& node = json_.nodes[index];
    auto& mesh = asset_.meshes[node.mesh];
    if (mesh.empty()) mesh = readMesh(json_.meshes[node.mesh], document_.root()["meshes"].item(node.mesh));
    size_t joints = 0;
    for (const auto& piece : mesh) joints = std::max(joints, piece->jointCount());
    const GltfSkin* skin = node.skin == -1 ? nullptr : &document_.item(asset_.skins, node.skin, key + ".skin");
    if (skin != nullptr && skin->joints.size() < joints) {
      document_.fail(key, fmt::format("its mesh uses joint {}, and its skin has {}, counted from 0", joints - 1,
                                      skin->joints.size()));
    }
    GltfAsset::Instance instance{index, nameOf(index), mesh, joints > 0 ? skin : nullptr};
    const std::optional<std::vector<Mat4d>> copies = readGltfCopies(document_, valueOf(index));
    if (!copies) return asset_.instances.push_back(instance);
    for (size_t i = 0; i < copies->size(); ++i) {
      instance.name = fmt::format("{}/{}", nameOf(index), i);
      instance.inNode = (*copies)[i];
      asset_.instances.push_back(instance);
    }
  }

  GltfAsset::Pieces readMesh(const tinygltf::Mesh& mesh, const GltfValue& value) {
    GltfAsset::Pieces pieces(1);
    std::vector<DeformableMesh> primitives;
    std::vector<GltfLook> looks;
    for (size_t i = 0; i < mesh.primitives.size(); ++i) {
      const GltfValue own = value["primitives"].item(i);
      const std::string& key = own.key();
      document_.checkIndex(mesh.primitives[i].mode, TINYGLTF_MODE_TRIANGLE_FAN + 1, key + ".mode");
      if (!mesh.primitives[i].attributes.contains("POSITION")) continue;
      DeformableMesh primitive = readGltfPrimitive(document_, mesh.primitives[i], key);
      if (primitive.mesh->faceCount() == 0) continue;
      const GltfLook look = materials_.lookOf(own, *primitive.mesh, asset_.variants.size());
      if (primitive.mesh->isPolygons()) {
        looks.push_back(look);
        primitives.push_back(std::move(primitive));
      } else {
        pieces.push_back(std::make_unique<GltfMesh>(std::vector{std::move(primitive)}, std::vector{look}));
      }
    }
    pieces.front() = std::make_unique<GltfMesh>(std::move(primitives), looks);
    return pieces;
  }

  void addCamera(int index, const std::string& key) {
    const int which = json_.nodes[index].camera;
    const tinygltf::Camera& camera = document_.item(json_.cameras, which, key + ".camera");
    const std::string name = camera.name.empty() ? nameOf(index) : camera.name;
    if (camera.type == "orthographic") {
      const tinygltf::OrthographicCamera& box = camera.orthographic;
      const double height = 2 * std::abs(box.ymag);
      if (!(height >= 1e-6 && height <= 1e9 && box.znear >= 0 && box.zfar > box.znear)) {
        document_.fail(gltfKey("cameras", which), "expected a ymag that is not 0, and 0 <= znear < zfar");
      }
      const Vec2d clip(clampToUsable(box.znear), clampToUsable(box.zfar));
      return asset_.cameras.push_back({index, name, height, 0, 2 * std::abs(box.xmag) / height, clip});
    }
    const tinygltf::PerspectiveCamera& lens = camera.perspective;
    const Vec2d clip(lens.znear, lens.zfar == 0 ? kLargestNumber : clampToUsable(lens.zfar));
    if (!(lens.yfov > 1e-6 && degrees(lens.yfov) < 179.9 && clip[0] > 0 && clip[1] > clip[0])) {
      document_.fail(gltfKey("cameras", which), "expected a yfov between 0 and pi, and 0 < znear < zfar");
    }
    asset_.cameras.push_back({index, name, 0, degrees(lens.yfov), lens.aspectRatio, clip});
  }

  static Light readLight(const GltfValue& from) {
    Light light;
    light.power = from["color"].color(1) * from["intensity"].amount(1);
    light.position = Vec3d(0);
    light.direction = {0, 0, -1};
    light.range = from["range"].amount(0);
    const std::string type = from["type"].text("");
    if (type == "point") {
      light.type = Light::Type::kPoint;
    } else if (type == "spot") {
      const double outer = std::clamp(from["spot"]["outerConeAngle"].number(radians(45)), 1e-4, radians(90));
      light.type = Light::Type::kSpot;
      light.cone = float(2 * degrees(outer));
      light.blend = float(std::clamp(1 - from["spot"]["innerConeAngle"].number(0) / outer, 0.0, 1.0));
      light.fadesAsSquare = true;
    } else if (type != "directional") {
      from["type"].fail("expected directional, point or spot, not " + inQuotes(type));
    }
    return light;
  }

  const GltfDocument& document_;
  const tinygltf::Model& json_;
  GltfMaterials& materials_;

  GltfAsset& asset_;
};

}  // namespace

GltfAsset::GltfAsset(const InputPath& path, const SourceLocation& askedAt, double framesPerSecond, ImageTable& images,
                     const Warn& warn) {
  const GltfDocument document(path, askedAt, warn);
  files = document.files();
  hash = document.hash();
  nodes = readGltfNodes(document);
  skins = readGltfSkins(document);
  animations = readGltfAnimations(document, nodes, framesPerSecond);
  meshes.resize(document.json().meshes.size());
  const GltfValue names = document.root().extension("KHR_materials_variants")["variants"];
  for (size_t i = 0; i < names.size(); ++i) variants.push_back(names.item(i)["name"].text(std::to_string(i)));
  GltfTextures textures(document, images, warn);
  GltfMaterials materials(document, textures);
  AssetReader reader(document, materials, *this);
  for (const int node : readGltfScene(document, nodes)) reader.addNode(node);
  imageFiles = textures.files();
}

}  // namespace olema
