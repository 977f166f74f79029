#include "app/scene/scene_camera.h"

#include <fmt/core.h>

#include <cmath>

namespace olema {
namespace {

constexpr Range kFov{0.001, 179};
constexpr Range kMillimetres{0.01, 100000};
constexpr Range kShutterTimes{-1000, 1000};

Vec2d readShutter(Field field) {
  Vec2d times = field.pair(kShutterTimes);
  if (times[1] < times[0]) field.fail("it closes before it opens; expected [open, close], such as [-0.25, 0.25]");
  return times;
}

double readBlades(Field field) {
  constexpr int kMostBlades = 64;
  const int64_t blades = field.integer({0, kMostBlades});
  if (blades == 1 || blades == 2) {
    field.fail(fmt::format("must be 3 or more, or 0 for a round aperture, not {}", blades));
  }
  return double(blades);
}

/// From the first row's opening to the last row's closing.
Exposure spanOf(const AnimatedCamera& camera, int frame) {
  // Smooth keys move the two numbers of a pair apart from each other, so they can cross between keys.
  const Vec2d times = camera.shutter.at(frame, 0);
  const double lead = std::abs(camera.rollingShutter.at(frame, 0)) / 2;
  return {frame, times[0] - lead, std::max(times[0], times[1]) + lead};
}

Vec2d readClip(Field field) {
  Vec2d depths = field.pair(kPositive);
  if (depths[1] <= depths[0]) field.fail("expected [near, far], with far beyond near");
  return depths;
}

/// `lookAt` for any arguments, since keys can lead through those that it cannot take.
Mat4d lookAtSafely(const Vec3d& eye, const Vec3d& target, const Vec3d& up) {
  const Vec3d forward = target == eye ? Vec3d(0, 0, -1) : (target - eye).normalized();
  // Looking straight down, the top of the picture is where it was while the camera tilted from -Z.
  Vec3d usableUp = up.normalized();
  for (const Vec3d& other : {Vec3d(0, 1, 0), Vec3d(0, 0, forward.y)}) {
    if (forward.cross(usableUp).length() < 1e-9) usableUp = other;
  }
  return Mat4d().setTranslation(-eye) * lookAt(Vec3d(0), forward, usableUp);
}

}  // namespace

AnimatedCamera AnimatedCamera::read(Field camera) {
  camera.allowKeys({"position", "look_at", "up", "fov", "focal_length", "sensor_width", "intrinsics", "aperture_radius",
                    "f_stop", "focus_distance", "blades", "blade_rotation", "shutter", "shutter_ramp",
                    "rolling_shutter", "clip"});
  camera.allowEither("fov", "focal_length");
  camera.allowEither("fov", "intrinsics");
  camera.allowEither("focal_length", "intrinsics");
  camera.allowEither("aperture_radius", "f_stop");
  if (camera["sensor_width"] && !camera["focal_length"] && !camera["f_stop"]) {
    camera["sensor_width"].report("has no effect without 'focal_length' or 'f_stop'");
  }
  if (camera["blade_rotation"] && !camera["blades"]) camera["blade_rotation"].report("has no effect without 'blades'");
  AnimatedCamera result;
  result.position = readAnimatedVector(camera["position"], result.position.at(0, 0));
  result.target = readAnimatedVector(camera["look_at"], result.target.at(0, 0));
  result.up = readAnimatedDirection(camera["up"], result.up.at(0, 0));
  result.fov = readAnimatedNumber(camera["fov"], kFov, result.fov.at(0, 0));
  result.focalLength = readAnimatedNumberIfGiven(camera["focal_length"], kMillimetres);
  result.intrinsics = camera["intrinsics"].readIfGiven(AnimatedIntrinsics::read);
  result.sensorWidth = readAnimatedNumber(camera["sensor_width"], kMillimetres, result.sensorWidth.at(0, 0));
  result.apertureRadius = readAnimatedNumber(camera["aperture_radius"], kNotNegative, 0);
  result.fStop = readAnimatedNumberIfGiven(camera["f_stop"], {0.01, 10000});
  result.focusDistance = readAnimatedNumberIfGiven(camera["focus_distance"], kPositive);
  result.blades = Animated<double>::read(camera["blades"], 0, readBlades);
  result.bladeRotation = readAnimatedNumber(camera["blade_rotation"], kAnyNumber, 0);
  result.shutterRamp = readAnimatedNumber(camera["shutter_ramp"], {0, 0.5}, 0);
  result.rollingShutter = readAnimatedNumber(camera["rolling_shutter"], kShutterTimes, 0);
  result.shutter = Animated<Vec2d>::read(camera["shutter"], result.shutter.at(0, 0), readShutter);
  result.clip = Animated<Vec2d>::read(camera["clip"], result.clip.at(0, 0), readClip);
  if (const Field blamed = camera["look_at"] ? camera["look_at"] : camera["position"]) {
    result.targetLocation = blamed.node()->location();
  }
  return result;
}

Exposure AnimatedCamera::exposure(int frame, const RenderSettings& render) const {
  return render.blurs() ? spanOf(*this, frame) : Exposure{frame, 0, 0};
}

double AnimatedCamera::focal(int frame, double time, const ImageSettings& image) const {
  if (intrinsics) return intrinsics->focal(frame, time, image).x;
  if (focalLength) return focalLength->at(frame, time) / sensorWidth.at(frame, time) * image.width;
  return image.height / 2.0 / std::tan(radians(fov.at(frame, time)) / 2);
}

Camera AnimatedCamera::during(const Exposure& exposure, const ImageSettings& image, const Motion<Mat4d>& mount) const {
  const int frame = exposure.frame;
  const double targetDistance = (target.during(exposure) - position.during(exposure)).length();
  if (targetDistance < kPositive.low) {
    throw InputError(targetLocation, fmt::format("'position' and 'look_at' are the same point at frame {}", frame));
  }

  Changes changes(exposure);
  changes.add(mount);
  for (const auto* vector : {&position, &target, &up}) vector->addTo(changes);
  (focalLength ? *focalLength : fov).addTo(changes);
  if (focalLength) sensorWidth.addTo(changes);
  if (intrinsics) intrinsics->addTo(changes);

  Camera camera;
  camera.pose = changes.motion([*this, frame, image, mount](double time) {
    const Mat4d toWorld = mount.at(time);
    Vec3d worldUp;
    toWorld.multDirMatrix(up.at(frame, time), worldUp);
    const Mat4d toCamera = lookAtSafely(position.at(frame, time) * toWorld, target.at(frame, time) * toWorld, worldUp);
    if (intrinsics) {
      return CameraPose{toCamera, intrinsics->focal(frame, time, image),
                        intrinsics->principalPoint(frame, time, image)};
    }
    return CameraPose{toCamera, Vec2d(focal(frame, time, image)), Vec2d(image.width, image.height) / 2.0};
  });
  camera.apertureRadius = apertureRadius.during(exposure);
  if (fStop) {
    const double focalMetres =
        focal(frame, exposure.middle(), image) / image.width * sensorWidth.during(exposure) / 1000;
    camera.apertureRadius = focalMetres / (2 * fStop->during(exposure));
  }
  camera.focusDistance = focusDistance ? focusDistance->during(exposure) : targetDistance;
  camera.blades = int(std::lround(blades.during(exposure)));
  camera.bladeRotation = bladeRotation.during(exposure);

  const Exposure span = spanOf(*this, frame);
  camera.shutterOpen = span.open;
  camera.shutterClose = span.close;
  camera.shutterRamp = shutterRamp.at(frame, 0);
  camera.rollingShutter = rollingShutter.at(frame, 0);
  const Vec2d depths = clip.during(exposure);
  camera.nearClip = depths[0];
  camera.farClip = std::max(depths[1], depths[0] * (1 + 1e-6));
  return camera;
}

}  // namespace olema
