#include "app/scene/scene_camera.h"

#include <fmt/core.h>

#include <cmath>

namespace olema {
namespace {

constexpr Range kFov{0.001, 179};
constexpr Range kMillimetres{0.01, 100000};
constexpr Range kOrthographicHeights{1e-6, 1e9};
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

std::array<double, 8> readDistortion(Field field) {
  constexpr Range kRadial{-1e4, 1e4}, kTangential{-0.2, 0.2};
  // OpenCV gives them as a matrix of one row, or of one column.
  if (field.isList() && field.items().size() == 1 && field.items()[0].isList()) field = field.items()[0];
  const size_t count = field.isList() ? field.items().size() : 0;
  if (count != 4 && count != 5 && count != 8) {
    field.failExpecting("OpenCV's k1, k2, p1 and p2; with k3; or with k3 to k6");
  }
  std::array<double, 8> numbers{};
  for (size_t i = 0; i < count; ++i) {
    const Field item = field.items()[i];
    const Field number = item.isList() && item.items().size() == 1 ? item.items()[0] : item;
    numbers[i] = number.number(i == 2 || i == 3 ? kTangential : kRadial);
  }
  return numbers;
}

void readMatrix(Field camera, AnimatedCamera& result) {
  if (camera["convention"] && !camera["matrix"]) camera["convention"].report("has no effect without 'matrix'");
  if (!camera["matrix"]) return;
  for (const char* key : {"position", "look_at", "up"}) camera.allowEither(key, "matrix");
  if (!camera["focus_distance"]) {
    refuseOpening(camera, "a camera that has a 'matrix' has no focus, so give 'focus_distance' too");
  }
  result.matrix = camera["matrix"].readIfGiven(
      [](Field given) { return AnimatedMatrix::read(given, AnimatedMatrix::Kind::kRigid); });
  const double sign = camera["convention"].choice({"opengl", "opencv"}, 0) == 0 ? 1 : -1;
  result.position = Vec3d(0);
  result.target = Vec3d(0, 0, -sign);
  result.up = Vec3d(0, sign, 0);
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

void refuseOpening(Field camera, const std::string& reason) {
  const Field opening = camera["f_stop"] ? camera["f_stop"] : camera["aperture_radius"];
  if (opening && parseYamlNumber(opening.node()->text) != 0.0) opening.report(reason);
}

AnimatedCamera AnimatedCamera::read(Field camera) {
  camera.allowKeys({"position",
                    "look_at",
                    "up",
                    "matrix",
                    "convention",
                    "fov",
                    "orthographic_height",
                    "distortion",
                    "focal_length",
                    "sensor_width",
                    "intrinsics",
                    "aperture_radius",
                    "f_stop",
                    "focus_distance",
                    "blades",
                    "blade_rotation",
                    "shutter",
                    "shutter_ramp",
                    "rolling_shutter",
                    "clip"});
  camera.allowEither("fov", "focal_length");
  camera.allowEither("fov", "intrinsics");
  camera.allowEither("focal_length", "intrinsics");
  camera.allowEither("aperture_radius", "f_stop");
  for (const char* key : {"fov", "focal_length", "intrinsics", "distortion"}) {
    camera.allowEither(key, "orthographic_height");
  }
  if (camera["orthographic_height"]) refuseOpening(camera, "an orthographic camera has no depth of field");
  if (camera["sensor_width"] && !camera["focal_length"] && !camera["f_stop"]) {
    camera["sensor_width"].report("has no effect without 'focal_length' or 'f_stop'");
  }
  if (camera["blade_rotation"] && !camera["blades"]) camera["blade_rotation"].report("has no effect without 'blades'");
  AnimatedCamera result;
  result.position = readAnimatedVector(camera["position"], result.position.at(0, 0));
  result.target = readAnimatedVector(camera["look_at"], result.target.at(0, 0));
  result.up = readAnimatedDirection(camera["up"], result.up.at(0, 0));
  readMatrix(camera, result);
  result.orthographicHeight = readAnimatedNumberIfGiven(camera["orthographic_height"], kOrthographicHeights);
  result.distortion = camera["distortion"].readOr(result.distortion, readDistortion);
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
  if (orthographicHeight) return image.height / orthographicHeight->at(frame, time);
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
  if (matrix) matrix->addTo(changes);
  if (orthographicHeight) orthographicHeight->addTo(changes);

  Camera camera;
  camera.distortion = distortion;
  // As far as the picture is wide, and so about as far as a lens would stand from the same view.
  if (orthographicHeight) camera.setBack = std::max(image.width, image.height) / focal(frame, 0, image);
  camera.pose = changes.motion([*this, frame, image, mount, setBack = camera.setBack](double time) {
    const Mat4d toWorld = matrix ? matrix->at(frame, time) : mount.at(time);
    Vec3d worldUp;
    toWorld.multDirMatrix(up.at(frame, time), worldUp);
    Mat4d toCamera = lookAtSafely(position.at(frame, time) * toWorld, target.at(frame, time) * toWorld, worldUp);
    toCamera[3][2] += setBack;
    if (intrinsics) {
      return CameraPose{toCamera, intrinsics->focal(frame, time, image),
                        intrinsics->principalPoint(frame, time, image)};
    }
    return CameraPose{toCamera, Vec2d(focal(frame, time, image) * (setBack > 0 ? setBack : 1)),
                      Vec2d(image.width, image.height) / 2.0};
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
  const Vec2d depths = clip.during(exposure) + Vec2d(camera.setBack);
  camera.nearClip = depths[0];
  camera.farClip = std::max(depths[1], depths[0] * (1 + 1e-6));
  return camera;
}

}  // namespace olema
