#include "app/scene/studio.h"

#include <cmath>

namespace olema {
namespace {

constexpr double kAzimuth = 30, kElevation = 20;

/// Degrees round from +Z towards +X, and above the horizon.
Vec3d directionTo(double azimuth, double elevation) {
  const double round = radians(azimuth), up = radians(elevation);
  return {std::sin(round) * std::cos(up), std::sin(up), std::cos(round) * std::cos(up)};
}

/// `origin + reach * direction`, from where the camera stands; on a turntable that goes once round the Y axis.
Animated<Vec3d> besideCamera(double azimuth, double elevation, const Vec3d& origin, double reach, bool turns) {
  std::vector<double> frames, points;
  for (int step = 0; step <= (turns ? kTurntableFrames : 0); ++step) {
    const Vec3d point = origin + directionTo(kAzimuth + azimuth - 360.0 * step / kTurntableFrames, elevation) * reach;
    frames.push_back(1 + step);
    points.insert(points.end(), {point.x, point.y, point.z});
  }
  // Steps keep each frame as sharp as a still.
  return Animated<Vec3d>(Keys(std::move(frames), std::move(points), Keys::Interpolation::kStep));
}

/// A dark floor, and walls that brighten upwards and have three soft windows.
std::shared_ptr<const Image> studioWalls() {
  constexpr int kRows = 32;
  Image image{2 * kRows, kRows, {}, {}, true};
  for (int y = 0; y < kRows; ++y) {
    const double height = std::cos(radians(180) * (y + 0.5) / kRows);
    const double wall = 0.04 + std::clamp(4 * height + 0.5, 0.0, 1.0) * (0.14 + 0.12 * height);
    for (int x = 0; x < 2 * kRows; ++x) {
      const double window = std::sin(radians(540) * x / kRows) - 0.2 - 6 * std::pow(height - 0.4, 2);
      const auto grey = float(wall + 0.7 * std::clamp(3 * window, 0.0, 1.0));
      image.floats.push_back({grey, grey, grey, 1});
    }
  }
  return std::make_shared<Image>(std::move(image));
}

/// Its light is blocked and bounces, which brings out creases, and its windows give metal something to reflect.
AnimatedLight surroundings() {
  AnimatedLight light;
  light.type = Light::Type::kEnvironment;
  light.madePicture = studioWalls();
  light.visible = false;
  return light;
}

}  // namespace

Vec3d towardsStudioCamera() { return directionTo(kAzimuth, kElevation); }

Animated<Vec3d> studioCameraPosition(const Vec3d& centre, double distance, bool turns) {
  return besideCamera(0, kElevation, centre, distance, turns);
}

std::vector<AnimatedLight> studioLights(bool turns) {
  const auto sun = [&](double azimuth, double elevation, const Vec3d& color, double intensity, bool shadows) {
    AnimatedLight light;
    light.direction = besideCamera(azimuth, elevation, Vec3d(0), -1, turns);
    light.color = color;
    light.intensity = intensity;
    light.shadows = shadows;
    light.angle = shadows ? 5 : 0;
    return light;
  };
  // The fill and the rim pass through walls, so that a camera inside a closed model sees it.
  return {sun(-40, 45, {1, 0.96, 0.9}, 2, true), sun(65, 10, {0.8, 0.88, 1}, 0.3, false),
          sun(160, 35, Vec3d(1), 1.2, false), surroundings()};
}

}  // namespace olema
