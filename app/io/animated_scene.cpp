#include "app/io/animated_scene.h"

namespace olema {

AnimatedScene::AnimatedScene(Field root, ModelTable emptyModels, const std::vector<std::string>& rasterizerNames)
    : models(std::move(emptyModels)) {
  // First, because another version may well have other keys.
  if (const Field version = root["version"]; version && version.number() != 1) {
    version.fail("this Olema reads version 1, not " + version.text());
  }
  root.allowKeys({"version", "image", "render", "animation", "camera", "lights", "materials", "objects"});
  image = readImageSettings(root["image"]);
  render = readRenderSettings(root["render"], rasterizerNames);
  timeline = readTimeline(root["animation"]);
  camera = AnimatedCamera::read(root["camera"]);
  for (const Field light : root["lights"].items()) lights.push_back(AnimatedLight::read(light));
  materials = MaterialTable(root["materials"]);
  objects = readObjects(root.required("objects"), materials, models);
  models.load();
}

Scene AnimatedScene::at(int frame) const {
  const Exposure now = exposure(frame);
  Scene scene{frame, timeline.framesPerSecond, image, render, camera.during(now, image), {}, {}};
  for (const AnimatedLight& light : lights) scene.lights.push_back(light.during(now));
  scene.objects = surfacesOf(objects, placeObjects(objects, now), materials, models, now);
  return scene;
}

}  // namespace olema
