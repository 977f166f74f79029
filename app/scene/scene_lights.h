// The `lights` section of a scene.
#pragma once

#include "app/image/read/image_file.h"
#include "app/scene/keys.h"
#include "core/scene/material.h"

namespace olema {

/// In the order of Light::Type.
inline const std::vector<std::string> kLightTypeNames{"distant", "point", "spot", "ambient", "environment", "area"};

/// A light over all frames.
struct AnimatedLight {
  static AnimatedLight read(Field light, const InputPath& scenePath, ImageTable& images);

  /// Throws InputError if an environment's picture is missing or broken.
  [[nodiscard]] Light during(const Exposure& exposure) const;

  Light::Type type = Light::Type::kDistant;
  Animated<Vec3d> color{Vec3d(1)};
  Animated<double> intensity{1};
  Animated<Vec3d> direction{Light().direction}, position{Light().position}, target{Vec3d(0)};
  Animated<Vec3d> up{Vec3d(0, 1, 0)};
  Animated<Vec2d> size{Vec2d(1)};
  Animated<double> cone{Light().cone}, blend{Light().blend};
  Animated<double> angle{0}, radius{0}, rotation{0};
  bool shadows = true, visible = true;
  std::shared_ptr<const ImageFile> picture;  ///< Null unless it is an environment with a `texture`.
  SourceLocation pictureNamedAt;
  std::shared_ptr<const Image> madePicture;  ///< For an environment whose picture is no file's.
};

}  // namespace olema
