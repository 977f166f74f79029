#include "app/scene/bare_model.h"

#include <cmath>

#include "app/scene/framing.h"
#include "app/scene/light_meter.h"
#include "app/scene/studio.h"
#include "app/scene/yaml/yaml_builder.h"

namespace olema {
namespace {

/// glTF's lights are in lux and candela, and leave the exposure to the viewer. Files that were lit by eye come out well
/// as they are. Those from a renderer that works in watts, such as Blender, were multiplied by 683 lumens a watt.
double gainFor(double irradiance) {
  constexpr double kLumensPerWatt = 683, kDim = 0.7, kPleasant = 3, kBlinding = 10;
  for (const double gain : {1.0, 1 / kLumensPerWatt}) {
    if (irradiance * gain >= kDim && irradiance * gain <= kBlinding) return gain;
  }
  return kPleasant / irradiance;
}

void useFilesCamera(const GltfModel& gltf, Field root, AnimatedScene& scene) {
  const auto& cameras = gltf.asset()->cameras;
  if (cameras.empty()) return;
  const GltfCamera* camera = &cameras.front();
  if (camera->aspect > 0 && !root["image"]["resolution"] && !scene.image.crop) {
    scene.image.width = 2 * int(std::lround(std::clamp(camera->aspect, 0.1, 10.0) * scene.image.height / 2));
  }
  scene.mountCamera(0, *camera, root["camera"]);
}

void aimCamera(const Framing& framing, Field given, bool turns, AnimatedCamera& camera) {
  if (!given["look_at"]) camera.target = framing.centre;
  if (!given["position"]) camera.position = studioCameraPosition(framing.centre, framing.distance, turns);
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
  const bool placesCamera = camera["position"] || camera["look_at"] || camera["up"] || camera["matrix"];

  if (gltf != nullptr && !placesCamera && !model["camera"]) useFilesCamera(*gltf, root, scene);

  const int length = gltf != nullptr ? gltf->lastFrame() : 1;
  const bool turns = length == 1 && !scene.cameraMount && !camera["position"] && !camera["matrix"];
  const Framing framing = frameScene(scene, length, towardsStudioCamera(), turns);
  if (!root["animation"]["frames"]) scene.timeline.lastFrame = turns ? kTurntableFrames : length;
  if (!scene.cameraMount && !camera["matrix"]) aimCamera(framing, camera, turns, scene.camera);

  if (root["lights"] || !scene.modelLights.empty()) return;
  if (gltf != nullptr && !gltf->asset()->lights.empty() && !model["lights"]) {
    scene.modelLights.push_back({0, 1});
    const double irradiance = meterIrradiance(scene.during({1}));
    if (irradiance > kPositive.low) {
      scene.modelLights.front().gain = gainFor(irradiance);
      return;
    }
    warn(root.node()->location(), "its own lights reach nothing in view, so ours are used");
    scene.modelLights.clear();
  }
  scene.lights = studioLights(turns);
}

}  // namespace olema
