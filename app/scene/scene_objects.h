// The `objects` section of a scene.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "app/scene/animated_matrix.h"
#include "app/scene/geometry/instances.h"
#include "app/scene/keys.h"
#include "app/scene/model_table.h"
#include "app/scene/scene_materials.h"

namespace olema {

/// Scales, rotates about X, Y and Z or by a matrix, and then translates.
struct AnimatedTransform {
  static AnimatedTransform read(Field object);

  [[nodiscard]] Mat4d at(int frame, double time) const;
  [[nodiscard]] Motion<Mat4d> during(const Exposure& exposure) const;

  Animated<Vec3d> translate{Vec3d(0)}, rotate{Vec3d(0)}, scale{Vec3d(1)};
  std::optional<AnimatedMatrix> matrix = std::nullopt;
};

/// An object over all frames, with what it inherits filled in. With neither model nor shape it is a group.
struct AnimatedObject {
  Field field;
  std::string name;  ///< Such as `car/wheel`.
  std::optional<int> parent;
  AnimatedTransform transform;
  std::optional<Mat4d> fitting;        ///< Comes before that, and is not for its children.
  std::optional<int> model, material;  ///< Indices in their tables.
  std::vector<int> faceMaterials;      ///< If `material` is a list, all of it.
  std::shared_ptr<const Instances> instances;
  std::optional<Shape> shape;
  std::optional<Subdivision> subdivision;  ///< None leaves it to the model.
  std::optional<SubdivisionTags::Boundary> boundary;
  std::optional<float> shadingRate;
  std::optional<uint32_t> id;
};

/// Each parent comes before its children.
std::vector<AnimatedObject> readObjects(Field objects, MaterialTable& materials, ModelTable& models);

/// Sets each `fitting` from the models' bounds at a frame.
void fitObjects(std::vector<AnimatedObject>& objects, const ModelTable& models, int frame);

/// Each object's transform to the world, from its model's own coordinates.
std::vector<Motion<Mat4d>> placeObjects(const std::vector<AnimatedObject>& objects, const Exposure& exposure);

}  // namespace olema
