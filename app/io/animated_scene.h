// A scene over all its frames: its sections, read and checked, and its models.
#pragma once

#include <vector>

#include "app/io/scene_camera.h"
#include "app/io/scene_lights.h"
#include "app/io/scene_objects.h"
#include "app/io/scene_settings.h"

namespace olema {

/// The YAML tree must outlive it.
struct AnimatedScene {
  AnimatedScene(Field root, ModelTable emptyModels, const std::vector<std::string>& rasterizerNames);

  [[nodiscard]] Exposure exposure(int frame) const { return camera.exposure(frame, render); }
  [[nodiscard]] Scene at(int frame) const;

  ImageSettings image;
  RenderSettings render;
  Timeline timeline;
  AnimatedCamera camera;
  std::vector<AnimatedLight> lights;
  MaterialTable materials;
  ModelTable models;
  std::vector<AnimatedObject> objects;
};

}  // namespace olema
