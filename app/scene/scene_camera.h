// The `camera` section of a scene.
#pragma once

#include <optional>

#include "app/scene/animated_matrix.h"
#include "app/scene/scene_intrinsics.h"
#include "core/scene/camera.h"
#include "core/scene/settings.h"

namespace olema {

/// Reports the key that opens the lens of a scene's `camera`, if any does.
void refuseOpening(Field camera, const std::string& reason);

/// A camera over all frames.
struct AnimatedCamera {
  static AnimatedCamera read(Field camera);

  [[nodiscard]] Exposure exposure(int frame, const RenderSettings& render) const;
  /// `mount` takes the space in which `position` is given to the world.
  [[nodiscard]] Camera during(const Exposure& exposure, const ImageSettings& image, const Motion<Mat4d>& mount) const;
  /// In pixels, across the picture; for each unit, if it is orthographic.
  [[nodiscard]] double focal(int frame, double time, const ImageSettings& image) const;

  Animated<Vec3d> position{Vec3d(0, 0, 5)}, target{Vec3d(0)}, up{Vec3d(0, 1, 0)};
  std::optional<AnimatedMatrix> matrix;  ///< To the world, from the space that those are then in.
  Animated<double> fov{40};
  std::optional<Animated<double>> orthographicHeight;  ///< It replaces `fov`.
  std::array<double, 8> distortion{};
  std::optional<Animated<double>> focalLength;   ///< In millimetres; it replaces `fov`.
  std::optional<AnimatedIntrinsics> intrinsics;  ///< They replace `fov`.
  Animated<double> sensorWidth{36};
  Animated<double> apertureRadius{0};
  std::optional<Animated<double>> fStop;  ///< It replaces `apertureRadius`.
  std::optional<Animated<double>> focusDistance;
  Animated<double> blades{0}, bladeRotation{0};
  Animated<double> shutterRamp{0}, rollingShutter{0};
  Animated<Vec2d> shutter{Vec2d(Camera().shutterOpen, Camera().shutterClose)};
  Animated<Vec2d> clip{Vec2d(Camera().nearClip, Camera().farClip)};
  SourceLocation targetLocation;  ///< What to blame for a camera that looks at itself.
};

}  // namespace olema
