// Everything that decides one frame's pixels.
#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/scene/camera.h"
#include "core/scene/material.h"
#include "core/scene/mesh.h"
#include "core/scene/motion.h"
#include "core/scene/settings.h"
#include "core/scene/shape.h"

namespace olema {

enum class Subdivision { kCatmullClark, kLoop, kNone };

/// One surface with one material. Groups have been flattened away.
struct Object {
  /// What it is diced for.
  enum class Purpose {
    kPicture,
    kUvPass,    ///< Its uvs are read, whatever its material does.
    kOcclusion  ///< It is only asked what it hides, so flat faces need no vertices within them.
  };

  /// Whether it and `previous` are subsets of one placed mesh.
  [[nodiscard]] bool continues(const Object& previous) const {
    return subset && previous.subset && *previous.subset < *subset && mesh == previous.mesh;
  }
  [[nodiscard]] bool moves() const { return objectToWorld.moves() || pose.moves(); }
  /// For a mesh.
  [[nodiscard]] SubdivisionTags::Boundary boundaryRule() const { return boundary.value_or(mesh->tags.boundary); }

  std::string name;
  std::shared_ptr<const Mesh> mesh;  ///< Null for a shape.
  Shape shape = Shape::kSphere;
  Subdivision subdivision = Subdivision::kCatmullClark;  ///< For a mesh; Loop needs triangles.
  /// Replaces the mesh's rest pose, with as many positions and normals. Null at all times, or at none.
  Motion<std::shared_ptr<const Pose>> pose;
  Motion<Mat4d> objectToWorld;
  std::shared_ptr<const Material> material;  ///< Never null. Objects that share one share its compiled shader.
  std::optional<float> shadingRate;
  uint32_t id = 0;  ///< What the `id` pass shows.
  /// It shows only those of the mesh's faces. A mesh's subsets follow each other in a scene, in rising order, and
  /// differ in nothing else but their materials.
  std::optional<int> subset = std::nullopt;
  std::optional<SubdivisionTags::Boundary> boundary = std::nullopt;  ///< Replaces the mesh's own.
  /// The place in the model's own coordinates that its positions are measured from. `objectToWorld` allows for it.
  Vec3d origin{0};
  uint32_t entry = 0;  ///< Which of the objects that the scene lists it is a part of, counting groups and children.
  Purpose purpose = Purpose::kPicture;
};

/// Indices of a scene's objects, from `begin` up to `end`. By default all.
struct ObjectRange {
  size_t begin = 0, end = std::numeric_limits<size_t>::max();
};

/// Values that are not a Motion hold for the whole exposure, and were taken at its middle.
struct Scene {
  /// Whether something shows behind the objects, so that a picture without alpha is complete.
  [[nodiscard]] bool hasBackdrop() const {
    return image.background || std::ranges::any_of(lights, [](const Light& light) {
             return light.type == Light::Type::kEnvironment && light.visible;
           });
  }

  int frame = 1;
  double framesPerSecond = 24;
  ImageSettings image;
  RenderSettings render;
  Camera camera;
  std::vector<Light> lights;
  std::vector<Object> objects;
  /// For passes: this frame and its neighbours as `nomotion` shows them; null unless a pass needs them.
  std::shared_ptr<const Scene> sharp = nullptr, next = nullptr, previous = nullptr;
};

}  // namespace olema
