#include "core/scene/camera.h"

namespace olema {

CameraPose Camera::givenPose(double time) const {
  CameraPose given = pose.at(time);
  if (!isOrthographic()) return given;
  given.worldToCamera[3][2] -= setBack;
  given.focal /= setBack;
  return given;
}

Mat4d lookAt(const Vec3d& eye, const Vec3d& target, const Vec3d& up) {
  const Vec3d forward = (target - eye).normalized();
  const Vec3d right = forward.cross(up).normalized();
  const Vec3d down = forward.cross(right);
  // clang-format off
  return {right.x,         down.x,         forward.x,         0,
          right.y,         down.y,         forward.y,         0,
          right.z,         down.z,         forward.z,         0,
          -eye.dot(right), -eye.dot(down), -eye.dot(forward), 1};
  // clang-format on
}

}  // namespace olema
