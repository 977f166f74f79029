// The camera, as a scene gives it.
#pragma once

#include "core/math.h"
#include "core/scene/motion.h"

namespace olema {

/// A camera at one instant. Camera space has x to the right, y down and z along the view, so that a point is seen at
/// pixel `focal * (x, y) / z + principalPoint`.
struct CameraPose {
  Mat4d worldToCamera;  ///< A rotation and a translation.
  Vec2d focal{1, 1};    ///< In pixels.
  Vec2d principalPoint{0, 0};

  [[nodiscard]] Vec3d eye() const { return worldToCamera.inverse().translation(); }
};

/// `up` must not be parallel to the view.
Mat4d lookAt(const Vec3d& eye, const Vec3d& target, const Vec3d& up);

struct Camera {
  Motion<CameraPose> pose;
  double apertureRadius = 0;  ///< In scene units.
  double focusDistance = 5;   ///< Along the view axis; positive.
  /// A rolling shutter opens for its first row and closes for its last.
  double shutterOpen = -0.25, shutterClose = 0.25;  ///< In frames from the frame's own time; open <= close.
  double nearClip = 0.01, farClip = 100000;         ///< 0 < near < far.
  int blades = 0;                                   ///< 3 or more make the aperture a polygon.
  double bladeRotation = 0;                         ///< In degrees.
  double shutterRamp = 0;  ///< The fraction of a row's exposure spent opening, and again closing; up to 0.5.
  /// Frames from the top row's exposure to the bottom row's. It has no effect if the shutter closes as it opens.
  double rollingShutter = 0;

  /// OpenCV's k1, k2, p1, p2, k3, k4, k5 and k6.
  std::array<double, 8> distortion{};
  /// If positive, the camera is orthographic, and sees each point where a pinhole would were the point this deep. Its
  /// pose and clips then stand this far behind the scene's own, which leaves depths room to be interpolated.
  double setBack = 0;

  [[nodiscard]] bool isOrthographic() const { return setBack > 0; }
  [[nodiscard]] bool distorts() const { return distortion != std::array<double, 8>{}; }
  /// Without the set-back. An orthographic camera's `focal` is then in pixels a unit.
  [[nodiscard]] CameraPose givenPose(double time) const;
  /// `fraction` goes from 0, as the shutter opens, to 1.
  [[nodiscard]] double timeAt(double fraction) const { return shutterOpen + (shutterClose - shutterOpen) * fraction; }
  [[nodiscard]] double midShutter() const { return timeAt(0.5); }
  /// At mid-shutter, in the world.
  [[nodiscard]] Vec3d forward() const {
    const Mat4d toCamera = pose.at(midShutter()).worldToCamera;
    return {toCamera[0][2], toCamera[1][2], toCamera[2][2]};
  }
  /// At mid-shutter. Shading measures positions from here.
  [[nodiscard]] Vec3d eye() const { return pose.at(midShutter()).eye(); }
};

}  // namespace olema
