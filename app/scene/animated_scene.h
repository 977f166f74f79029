// A scene over all its frames: its sections, read and checked, and its models.
#pragma once

#include <optional>
#include <set>
#include <vector>

#include "app/model/gltf/gltf_model.h"
#include "app/scene/scene_camera.h"
#include "app/scene/scene_file.h"
#include "app/scene/scene_lights.h"
#include "app/scene/scene_objects.h"
#include "app/scene/scene_settings.h"

namespace olema {

/// The YAML tree must outlive it.
struct AnimatedScene {
  AnimatedScene(Field root, const InputPath& path, const Warn& warn, const SceneOptions& options);

  [[nodiscard]] Exposure exposure(int frame) const { return camera.exposure(frame, render); }
  [[nodiscard]] std::vector<Object> surfaces(const Exposure& exposure) const;
  /// The frame's own, and then the instants that its passes look at.
  [[nodiscard]] std::vector<Exposure> exposuresFor(int frame) const;
  [[nodiscard]] bool needsSharpTwin() const;
  [[nodiscard]] Scene at(int frame) const;
  [[nodiscard]] Scene sharpAt(int frame) const;
  /// Without the other views that passes need.
  [[nodiscard]] Scene during(const Exposure& now) const;
  /// From the camera's own space to the world. `placings` are the objects'.
  [[nodiscard]] Motion<Mat4d> mountDuring(const Exposure& now, const std::vector<Motion<Mat4d>>& placings) const;
  /// Indices in `materials`.
  [[nodiscard]] std::set<int> usedMaterials() const;
  /// What the lights and the materials in use need, in an order that depends on the scene alone.
  [[nodiscard]] Assets assets(const Exposure& exposure) const;

  /// Null unless the object's mesh is a glTF file.
  [[nodiscard]] const GltfModel* gltfOf(size_t object) const;
  /// Looks through a camera of an object's file. `given` is the scene's `camera`, which may still set the lens.
  void mountCamera(size_t object, const GltfCamera& filesCamera, Field given);

  /// The node of an object's file that carries the camera.
  struct CameraMount {
    size_t object;
    int node;
  };
  /// An object whose file's lights shine.
  struct ModelLights {
    size_t object;
    double gain;
  };

  Mistakes* mistakes;  ///< May be null.
  ImageTable images;
  ImageSettings image;
  RenderSettings render;
  Timeline timeline;
  AnimatedCamera camera;
  std::optional<CameraMount> cameraMount;
  std::vector<AnimatedLight> lights;
  std::vector<ModelLights> modelLights;
  MaterialTable materials;
  ModelTable models;
  std::vector<AnimatedObject> objects;
};

}  // namespace olema
