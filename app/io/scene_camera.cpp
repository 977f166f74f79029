#include "app/io/scene_camera.h"

#include <fmt/core.h>

#include <cmath>

namespace olema {
namespace {

constexpr Range kFov{0.001, 179};
constexpr Range kMillimetres{0.01, 100000};
constexpr Range kShutterTimes{-1000, 1000};

std::optional<Animated<double>> readIfGiven(Field field, Range range) {
  return field ? std::optional(readAnimatedNumber(field, range, 0)) : std::nullopt;
}

Vec2d readShutter(Field field) {
  Vec2d times = field.pair(kShutterTimes);
  if (times[1] < times[0]) field.fail("it closes before it opens; expected [open, close], such as [-0.25, 0.25]");
  return times;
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
  camera.allowKeys({"position", "look_at", "up", "fov", "focal_length", "sensor_width", "aperture_radius", "f_stop",
                    "focus_distance", "shutter", "clip"});
  camera.allowEither("fov", "focal_length");
  camera.allowEither("aperture_radius", "f_stop");
  if (camera["sensor_width"] && !camera["focal_length"] && !camera["f_stop"]) {
    camera["sensor_width"].fail("has no effect without 'focal_length' or 'f_stop'");
  }
  AnimatedCamera result;
  result.position = readAnimatedVector(camera["position"], result.position.at(0, 0));
  result.target = readAnimatedVector(camera["look_at"], result.target.at(0, 0));
  result.up = readAnimatedDirection(camera["up"], result.up.at(0, 0));
  result.fov = readAnimatedNumber(camera["fov"], kFov, result.fov.at(0, 0));
  result.focalLength = readIfGiven(camera["focal_length"], kMillimetres);
  result.sensorWidth = readAnimatedNumber(camera["sensor_width"], kMillimetres, result.sensorWidth.at(0, 0));
  result.apertureRadius = readAnimatedNumber(camera["aperture_radius"], kNotNegative, 0);
  result.fStop = readIfGiven(camera["f_stop"], {0.01, 10000});
  result.focusDistance = readIfGiven(camera["focus_distance"], kPositive);
  result.shutter = Animated<Vec2d>::read(camera["shutter"], result.shutter.at(0, 0), readShutter);
  result.clip = Animated<Vec2d>::read(camera["clip"], result.clip.at(0, 0), readClip);
  if (const Field blamed = camera["look_at"] ? camera["look_at"] : camera["position"]) {
    result.targetLocation = blamed.node()->location();
  }
  return result;
}

Exposure AnimatedCamera::exposure(int frame, const RenderSettings& render) const {
  if (!render.blurs()) return {frame, 0, 0};
  const Vec2d times = shutter.at(frame, 0);
  return {frame, times[0], std::max(times[0], times[1])};
}

double AnimatedCamera::focal(int frame, double time, const ImageSettings& image) const {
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

  Camera camera;
  camera.pose = changes.motion([*this, frame, image, mount](double time) {
    const Mat4d toWorld = mount.at(time);
    Vec3d worldUp;
    toWorld.multDirMatrix(up.at(frame, time), worldUp);
    return CameraPose{lookAtSafely(position.at(frame, time) * toWorld, target.at(frame, time) * toWorld, worldUp),
                      Vec2d(focal(frame, time, image)), Vec2d(image.width, image.height) / 2.0};
  });
  camera.apertureRadius = apertureRadius.during(exposure);
  if (fStop) {
    const double focalMetres =
        focal(frame, exposure.middle(), image) / image.width * sensorWidth.during(exposure) / 1000;
    camera.apertureRadius = focalMetres / (2 * fStop->during(exposure));
  }
  camera.focusDistance = focusDistance ? focusDistance->during(exposure) : targetDistance;

  // Smooth keys move the two numbers of a pair apart from each other, so they can cross between keys.
  const Vec2d times = shutter.at(frame, 0), depths = clip.during(exposure);
  camera.shutterOpen = times[0];
  camera.shutterClose = std::max(times[0], times[1]);
  camera.nearClip = depths[0];
  camera.farClip = std::max(depths[1], depths[0] * (1 + 1e-6));
  return camera;
}

}  // namespace olema
