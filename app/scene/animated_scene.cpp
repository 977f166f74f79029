#include "app/scene/animated_scene.h"

#include <tbb/parallel_invoke.h>

#include <fmt/core.h>

#include "core/spelling.h"

#include "app/scene/scene_surfaces.h"
#include "app/scene/scene_version.h"

namespace olema {
namespace {

/// `choice` is a camera's name, true for the first, or false for none.
const GltfCamera* chooseCamera(const std::vector<GltfCamera>& cameras, Field choice) {
  auto camera = std::ranges::find(cameras, choice.text(), &GltfCamera::name);
  if (camera == cameras.end()) {
    const std::string word = lowerCase(choice.text());
    if (word == "false") return nullptr;
    if (cameras.empty()) choice.fail("the file has no camera");
    std::vector<std::string> names(cameras.size());
    std::ranges::transform(cameras, names.begin(), &GltfCamera::name);
    if (word != "true") {
      choice.fail(fmt::format("the file has no camera {}; {}", inQuotes(choice.text()), suggestName(word, names)));
    }
    camera = cameras.begin();
  }

  return &*camera;
}

ImageTable::Open picturesFrom(const std::shared_ptr<AssetCache>& assets) {
  if (!assets) return nullptr;
  return [assets](const InputPath& path) { return assets->picture(path); };
}

/// Ahead of the first frame, which reports any fault in them.
void decodeSkies(std::span<const AnimatedLight> lights) {
  try {
    for (const AnimatedLight& light : lights) {
      if (light.picture) std::ignore = light.picture->image(light.pictureNamedAt);
    }
  } catch (const InputError&) {
    return;
  }
}

/// Reads an object's `camera` and `lights`, which bring those of its glTF file into the scene.
void adoptFromFile(size_t object, Field sceneCamera, AnimatedScene& scene) {
  const Field camera = scene.objects[object].field["camera"], lights = scene.objects[object].field["lights"];
  if ((!camera && !lights) || scene.gltfOf(object) == nullptr) return;
  if (const GltfCamera* chosen = camera ? chooseCamera(scene.gltfOf(object)->asset()->cameras, camera) : nullptr) {
    if (scene.cameraMount) camera.fail("another object already gives the camera");
    scene.mountCamera(object, *chosen, sceneCamera);
  }
  if (!lights) return;
  const double gain =
      parseYamlNumber(lights.node()->text) ? lights.number(kNotNegative) : double(lights.boolean(false));
  if (gain > 0) scene.modelLights.push_back({object, gain});
}

}  // namespace

AnimatedScene::AnimatedScene(Field root, const InputPath& path, const Warn& warn, const SceneOptions& options)
    : mistakes(root.mistakes()),
      images(picturesFrom(options.assets)),
      materials(path, images),
      models(path, images, options.assets.get(), warn) {
  for (const auto& [name, pixels] : options.images) {
    images.give(path.neighbour(name), options.assets->picture(path.neighbour(name), pixels));
  }
  // First, because another version may well have other keys.
  const int version = readSceneVersion(root["version"]);
  root.allowKeys({"version", "image", "render", "animation", "camera", "lights", "materials", "objects"});
  image = readImageSettings(root["image"]);
  render = readRenderSettings(root["render"], options.rasterizerNames);
  timeline = readTimeline(root["animation"]);
  camera = AnimatedCamera::read(root["camera"]);
  for (const Field light : root["lights"].items()) {
    attempt(mistakes, [&] { lights.push_back(AnimatedLight::read(light, path, images)); });
  }
  materials.addNamed(root["materials"]);
  attempt(mistakes, [&] { objects = readObjects(root.required("objects"), materials, models); });
  migrateObjects(version, objects);
  tbb::parallel_invoke([&] { models.load(timeline.framesPerSecond); }, [&] { decodeSkies(lights); });
  fitObjects(objects, models, timeline.firstFrame);
  for (size_t object = 0; object < objects.size(); ++object) {
    attempt(mistakes, [&] { adoptFromFile(object, root["camera"], *this); });
  }
}

std::vector<Object> AnimatedScene::surfaces(const Exposure& exposure) const {
  return surfacesOf(objects, placeObjects(objects, exposure), materials, models, exposure);
}

std::vector<Exposure> AnimatedScene::exposuresFor(int frame) const {
  std::vector<Exposure> all{exposure(frame)};
  if (needsSharpTwin()) all.push_back({frame});
  if (image.has(Pass::kFlow) || image.has(Pass::kVisibility)) all.push_back({frame + 1});
  if (image.has(Pass::kBackflow) || image.has(Pass::kVisibility)) all.push_back({frame - 1});
  return all;
}

bool AnimatedScene::needsSharpTwin() const {
  return render.blurs() && std::ranges::any_of(image.passes, [](Pass pass) { return pass != Pass::kCryptomatte; });
}

Scene AnimatedScene::at(int frame) const {
  const std::vector<Exposure> exposures = exposuresFor(frame);
  Scene scene = during(exposures.front());
  for (const Exposure& instant : std::span(exposures).subspan(1)) {
    auto sharp = std::make_shared<Scene>(sharpAt(instant.frame));
    (instant.frame == frame ? scene.sharp : instant.frame > frame ? scene.next : scene.previous) = std::move(sharp);
  }
  return scene;
}

Scene AnimatedScene::sharpAt(int frame) const {
  Scene scene = during({frame});
  scene.render.rasterizer = "nomotion";
  return scene;
}

Scene AnimatedScene::during(const Exposure& now) const {
  std::vector<Motion<Mat4d>> placings = placeObjects(objects, now);
  Scene scene{now.frame, timeline.framesPerSecond, image, render, {}, {}, {}};
  attempt(mistakes, [&] { scene.camera = camera.during(now, image, mountDuring(now, placings)); });
  for (const AnimatedLight& light : lights) attempt(mistakes, [&] { scene.lights.push_back(light.during(now)); });
  for (const auto [object, gain] : modelLights) {
    for (const Light& light : gltfOf(object)->lights(placings[object], now)) {
      scene.lights.emplace_back(light).power *= float(gain);
    }
  }
  scene.objects = surfacesOf(objects, std::move(placings), materials, models, now);

  return scene;
}

Motion<Mat4d> AnimatedScene::mountDuring(const Exposure& now, const std::vector<Motion<Mat4d>>& placings) const {
  if (!cameraMount) return {};
  const auto [object, node] = *cameraMount;
  Motion<Mat4d> mount = gltfOf(object)->place(node, placings[object], now);
  if (!isUsableTransform(mount.at(0))) objects[object].field.fail("its camera is too far away");
  return mount;
}

std::set<int> AnimatedScene::usedMaterials() const {
  std::set<int> used;
  for (const AnimatedObject& object : objects) {
    if (object.material) used.insert(*object.material);
    used.insert(object.faceMaterials.begin(), object.faceMaterials.end());
  }
  return used;
}

Assets AnimatedScene::assets(const Exposure& exposure) const {
  Assets all;
  for (const AnimatedLight& light : lights) {
    if (light.picture) all.push_back(light.picture->asset());
  }
  std::set<int> undressedModels;
  for (const AnimatedObject& object : objects) {
    if (object.instances) object.instances->addAssetsTo(exposure, all);
    if (!object.material && object.model) undressedModels.insert(*object.model);
  }
  for (const int material : usedMaterials()) {
    for (const auto& file : materials.imagesOf(material)) all.push_back(file->asset());
  }
  for (const int model : undressedModels) {
    std::ranges::move(models.models()[model]->materialAssets(exposure), std::back_inserter(all));
  }
  return all;
}

const GltfModel* AnimatedScene::gltfOf(size_t object) const {
  const std::optional<int> model = objects[object].model;
  return model ? dynamic_cast<const GltfModel*>(models.models()[*model].get()) : nullptr;
}

void AnimatedScene::mountCamera(size_t object, const GltfCamera& filesCamera, Field given) {
  for (const char* key : {"position", "look_at", "up", "matrix"}) {
    if (given[key]) {
      given[key].fail(fmt::format("the camera is already placed by the file of '{}'", objects[object].name));
    }
  }
  const bool hasOwnLens = given["fov"] || given["focal_length"] || given["intrinsics"] ||
                          given["orthographic_height"] || given["distortion"];
  if (filesCamera.height > 0 && !hasOwnLens) {
    refuseOpening(given, "the file's camera is orthographic, and has no depth of field");
    camera.orthographicHeight = filesCamera.height;
  } else if (!given["focus_distance"]) {
    refuseOpening(given, "a glTF camera has no focus, so give 'focus_distance' too");
  }
  cameraMount = {object, filesCamera.node};
  camera.position = Vec3d(0);
  camera.target = Vec3d(0, 0, -1);
  if (!given["fov"] && filesCamera.height == 0) camera.fov = filesCamera.fov;
  if (!given["clip"]) camera.clip = filesCamera.clip;
}

}  // namespace olema
