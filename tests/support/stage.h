// A small scene to put objects in.
#pragma once

#include <memory>

#include "core/scene/scene.h"

namespace olema {

inline CameraPose cameraAt(const Vec3d& eye, const Vec3d& target, double focal, const ImageSettings& image) {
  return {lookAt(eye, target, {0, 1, 0}), Vec2d(focal), Vec2d(image.width, image.height) / 2};
}

/// Seen from z = 5, so that one unit in the plane z = 0 is 20 pixels.
inline Scene emptyStage(int width = 64, int height = 48) {
  Scene scene;
  scene.image.width = width;
  scene.image.height = height;
  scene.image.filter = PixelFilter::ofType(PixelFilter::Type::kBox);
  scene.camera.pose = cameraAt({0, 0, 5}, {0, 0, 0}, 100, scene.image);
  return scene;
}

inline std::shared_ptr<Material> glowing(const MaterialValue& color = 1.0F) {
  auto material = std::make_shared<Material>();
  material->baseColor = material->specular = 0.0F;
  material->emission = color;
  return material;
}

inline MaterialValue expression(const std::string& text) { return {text, {"scene.yaml", 7, 10, "material"}}; }

inline Object objectOf(std::shared_ptr<const Mesh> mesh, Subdivision subdivision,
                       std::shared_ptr<const Material> material = glowing()) {
  Object object;
  object.mesh = std::move(mesh);
  object.subdivision = subdivision;
  object.material = std::move(material);
  return object;
}

inline Mat4d translation(const Vec3d& by) { return Mat4d().setTranslation(by); }

/// Passes through `at` at the frame's own time, and goes `distance` while the default shutter is open.
inline Motion<Mat4d> sliding(const Vec3d& distance, const Vec3d& at = Vec3d(0)) {
  return {[=](double time) { return translation(at + distance * 2 * time); }, {}};
}

inline Motion<Mat4d> spinning(const Vec3d& axis, double degrees, const Mat4d& then = {}) {
  return {[=](double time) { return Mat4d().setAxisAngle(axis, radians(degrees) * 2 * time) * then; }, {}};
}

}  // namespace olema
