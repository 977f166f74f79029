#include "app/io/bare_model.h"

#include <cmath>

#include "app/io/framing.h"
#include "app/io/yaml_builder.h"

namespace olema {
namespace {

constexpr int kTurntableFrames = 96;
constexpr double kAzimuth = 30, kElevation = 20;

/// Degrees round from +Z towards +X, and above the horizon.
Vec3d directionTo(double azimuth, double elevation) {
  const double round = radians(azimuth), up = radians(elevation);
  return {std::sin(round) * std::cos(up), std::sin(up), std::cos(round) * std::cos(up)};
}

/// `origin + reach * direction`, from where the camera stands; on a turntable that goes once round the Y axis.
Animated<Vec3d> besideCamera(double azimuth, double elevation, const Vec3d& origin, double reach, bool turns) {
  std::vector<double> frames, points;
  for (int step = 0; step <= (turns ? kTurntableFrames : 0); ++step) {
    const Vec3d point = origin + directionTo(kAzimuth + azimuth - 360.0 * step / kTurntableFrames, elevation) * reach;
    frames.push_back(1 + step);
    points.insert(points.end(), {point.x, point.y, point.z});
  }
  // Steps keep each frame as sharp as a still.
  return Animated<Vec3d>(Keys(std::move(frames), std::move(points), Keys::Interpolation::kStep));
}

/// A dark floor, and walls that brighten upwards and have three soft windows.
std::shared_ptr<const Image> studioWalls() {
  constexpr int kRows = 32;
  Image image{2 * kRows, kRows, {}, {}, true};
  for (int y = 0; y < kRows; ++y) {
    const double height = std::cos(radians(180) * (y + 0.5) / kRows);
    const double wall = 0.04 + std::clamp(4 * height + 0.5, 0.0, 1.0) * (0.14 + 0.12 * height);
    for (int x = 0; x < 2 * kRows; ++x) {
      const double window = std::sin(radians(540) * x / kRows) - 0.2 - 6 * std::pow(height - 0.4, 2);
      const auto grey = float(wall + 0.7 * std::clamp(3 * window, 0.0, 1.0));
      image.floats.push_back({grey, grey, grey, 1});
    }
  }
  return std::make_shared<Image>(std::move(image));
}

/// Metal shows only what it reflects, so under an even light it looks flat.
AnimatedLight surroundingsFor(const std::vector<Object>& surfaces) {
  const auto isMetal = [](const Object& surface) {
    const MaterialValue& metallic = surface.material->metallic;
    return !metallic.isConstant() || metallic.constant.x > 0;
  };
  AnimatedLight light;
  if (std::ranges::any_of(surfaces, isMetal)) {
    light.type = Light::Type::kEnvironment;
    light.madePicture = studioWalls();
    light.shadows = light.visible = false;
  } else {
    light.type = Light::Type::kAmbient;
    light.intensity = 0.08;
  }
  return light;
}

std::vector<AnimatedLight> studioLights(const std::vector<Object>& surfaces, bool turns) {
  const auto sun = [&](double azimuth, double elevation, const Vec3d& color, double intensity, bool shadows) {
    AnimatedLight light;
    light.direction = besideCamera(azimuth, elevation, Vec3d(0), -1, turns);
    light.color = color;
    light.intensity = intensity;
    light.shadows = shadows;
    return light;
  };
  return {sun(-40, 45, {1, 0.96, 0.9}, 2.3, true), sun(65, 10, {0.8, 0.88, 1}, 0.5, false),
          sun(160, 35, Vec3d(1), 1.2, false), surroundingsFor(surfaces)};
}

/// glTF's lights are in lux and candela, and leave the exposure to the viewer. Files that were lit by eye come out well
/// as they are. Those from a renderer that works in watts, such as Blender, were multiplied by 683 lumens a watt.
double exposureFor(const std::vector<Light>& lights, const Framing& framing) {
  constexpr double kLumensPerWatt = 683, kBlinding = 30, kPleasant = 3;
  double falling = 0;
  for (const Light& light : lights) {
    const double distance = std::max((light.position - framing.centre).length(), framing.radius);
    falling += std::max({light.power.x, light.power.y, light.power.z}) /
               (light.type == Light::Type::kDistant ? 1 : distance * distance);
  }
  if (falling <= kBlinding) return 1;
  return falling / kLumensPerWatt <= kBlinding ? 1 / kLumensPerWatt : kPleasant / falling;
}

/// Tags mark a subdivision cage, and so do quads without normals. Triangles or normals mark a finished surface.
bool looksLikeCage(const Mesh& mesh) {
  const bool hasTags = !mesh.tags.creases.empty() || !mesh.tags.corners.empty() || !mesh.tags.holes.empty();
  return hasTags || (mesh.rest.normals.empty() && 2 * mesh.cornerVertices.size() >= 7 * size_t(mesh.faceCount()));
}

void dressObj(AnimatedScene& scene) {
  AnimatedObject& object = scene.objects.front();
  if (!object.model) return;
  const auto surfacesWith = [&](std::shared_ptr<const Material> material) {
    Object instance;
    instance.subdivision = object.subdivision;
    instance.material = std::move(material);
    std::vector<Object> surfaces;
    scene.models.models()[*object.model]->addObjects(scene.exposure(1), std::move(instance), surfaces);
    return surfaces;
  };
  const std::vector<Object> whole = surfacesWith(std::make_shared<Material>());
  if (whole.empty()) return;
  const Mesh& mesh = *whole.front().mesh;
  if (!object.field["subdivision"] && !looksLikeCage(mesh)) object.subdivision = Subdivision::kNone;
  if (object.material || mesh.colors.empty()) return;
  if (std::ranges::none_of(surfacesWith(nullptr), [](const Object& surface) { return surface.material != nullptr; })) {
    object.material = scene.materials.add(Material{.baseColor = MaterialValue("Cd", object.field.node()->location())});
  }
}

void useFilesCamera(const GltfModel& gltf, Field root, const Warn& warn, AnimatedScene& scene) {
  const auto& cameras = gltf.asset()->cameras;
  const auto camera = std::ranges::find_if(cameras, &GltfCamera::isPerspective);
  if (camera == cameras.end()) {
    if (!cameras.empty()) warn(*root.node()->source + ": orthographic cameras are not supported, so ours is used");
    return;
  }
  if (camera->aspect > 0 && !root["image"]["resolution"] && !scene.image.crop) {
    scene.image.width = 2 * int(std::lround(std::clamp(camera->aspect, 0.1, 10.0) * scene.image.height / 2));
  }
  scene.mountCamera(0, *camera, root["camera"]);
}

void aimCamera(const Framing& framing, Field given, bool turns, AnimatedCamera& camera) {
  if (!given["look_at"]) camera.target = framing.centre;
  if (!given["position"]) camera.position = besideCamera(0, kElevation, framing.centre, framing.distance, turns);
  if (!given["clip"]) camera.clip = Vec2d(framing.radius * 1e-3, std::max(framing.distance * 1e3, Camera().farClip));
}

}  // namespace

const YamlNode& bareModelDocument(YamlTree& tree, const InputPath& path) {
  // A missing file is better reported now, without the keys of a scene that the user never wrote.
  const FileBytes exists(path, {});
  YamlBuilder builder(tree, path.name(), false);
  builder.open({}, YamlNode::Kind::kMap);
  builder.scalar({}, "objects", false);
  builder.open({}, YamlNode::Kind::kList);
  builder.open({}, YamlNode::Kind::kMap);
  for (const std::string& word : std::vector<std::string>{"name", "model", "mesh", path.fileName()}) {
    builder.scalar({}, word, true);
  }
  for (int open = 0; open < 3; ++open) builder.close();
  return builder.root();
}

void stageBareModel(Field root, const Warn& warn, AnimatedScene& scene) {
  if (scene.objects.empty()) return;
  const GltfModel* gltf = scene.gltfOf(0);
  const Field camera = root["camera"], model = scene.objects.front().field;
  const bool placesCamera = camera["position"] || camera["look_at"] || camera["up"];
  if (gltf == nullptr) dressObj(scene);
  if (gltf != nullptr && !placesCamera && !model["camera"]) useFilesCamera(*gltf, root, warn, scene);

  const int length = gltf != nullptr ? gltf->lastFrame() : 1;
  const bool turns = length == 1 && !scene.cameraMount && !camera["position"];
  const Framing framing = frameScene(scene, length, directionTo(kAzimuth, kElevation), turns);
  if (!root["animation"]["frames"]) scene.timeline.lastFrame = turns ? kTurntableFrames : length;
  if (!scene.cameraMount) aimCamera(framing, camera, turns, scene.camera);

  if (root["lights"] || !scene.modelLights.empty()) return;
  if (gltf == nullptr || gltf->asset()->lights.empty() || model["lights"]) {
    scene.lights = studioLights(scene.surfaces(scene.exposure(1)), turns);
  } else {
    scene.modelLights.push_back({0, 1});
    scene.modelLights.front().gain = exposureFor(scene.at(1).lights, framing);
  }
}

}  // namespace olema
