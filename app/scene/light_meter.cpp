#include "app/scene/light_meter.h"

#include <algorithm>

#include "core/random.h"

namespace olema {
namespace {

double irradianceFrom(const Light& light, const Vec3d& point, const Vec3d& normal) {
  if (light.type == Light::Type::kDistant) return greatest(light.power) * std::abs(normal.dot(light.direction));
  const Vec3d way = (point - light.position).normalized();
  const double squared = std::max((point - light.position).length2(), 1e-30);
  double fraction = light.range > 0 ? std::max(1 - std::pow(squared / light.range / light.range, 2), 0.0) : 1;
  if (light.type == Light::Type::kSpot) {
    const double edge = std::cos(radians(light.cone / 2)), full = std::cos(radians(light.cone / 2 * (1 - light.blend)));
    fraction *= std::pow(std::clamp((way.dot(light.direction) - edge) / (full - edge + 1e-9), 0.0, 1.0), 2);
  }
  return greatest(light.power) * fraction * std::abs(normal.dot(way)) / squared;
}

class LightMeter {
 public:
  explicit LightMeter(const Scene& scene) : scene_(scene), camera_(scene.camera.pose.at(0)), eye_(camera_.eye()) {}

  /// At `count` random points of a mesh of triangles.
  void read(const Object& object, const std::vector<Vec3f>& positions, int count) {
    const Mat4d toWorld = object.objectToWorld.at(0);
    for (int i = 0; i < count; ++i) {
      const std::span<const int> vertices = object.mesh->faceVertices(random_.below(object.mesh->faceCount()));
      const auto corner = [&](int which) { return Vec3d(positions[vertices[which]]) * toWorld; };
      const Vec3d first = corner(1) - corner(0), second = corner(2) - corner(0), across = first.cross(second);
      const double along = std::sqrt(random_.uniform()), aside = random_.uniform();
      const Vec3d point = corner(0) + (first * (1 - aside) + second * aside) * along, fromEye = point - eye_;
      const double solidAngle = std::abs(across.dot(fromEye.normalized())) / (fromEye.length2() + 1e-300);
      double irradiance = 0;
      for (const Light& light : scene_.lights) irradiance += irradianceFrom(light, point, across.normalized());
      if (irradiance > 0 && isInView(point)) {
        readings_.emplace_back(irradiance, std::min(solidAngle * object.mesh->faceCount() / count, 0.1));
      }
    }
  }

  /// The brightest tenth may be hot spots beside lamps.
  double result() {
    std::ranges::sort(readings_, std::greater());
    double left = 0;
    for (const auto& [irradiance, weight] : readings_) left += weight / 10;
    for (const auto& [irradiance, weight] : readings_) {
      if ((left -= weight) <= 0) return irradiance;
    }
    return 0;
  }

 private:
  [[nodiscard]] bool isInView(const Vec3d& point) const {
    const Vec3d seen = point * camera_.worldToCamera;
    const Vec2d pixel =
        camera_.focal * Vec2d(seen.x, seen.y) / (scene_.camera.isOrthographic() ? scene_.camera.setBack : seen.z) +
        camera_.principalPoint;
    return seen.z > 0 && pixel.x >= 0 && pixel.y >= 0 && pixel.x <= scene_.image.width &&
           pixel.y <= scene_.image.height;
  }

  const Scene& scene_;
  CameraPose camera_;
  Vec3d eye_;
  Random random_{1};
  std::vector<std::pair<double, double>> readings_;  ///< With the fraction of the view that each stands for.
};

}  // namespace

double meterIrradiance(const Scene& scene) {
  constexpr size_t kReadings = 50'000;
  LightMeter meter(scene);
  for (const Object& object : scene.objects) {
    if (!object.mesh || object.subset > 0) continue;
    const auto pose = object.pose.at(0);
    meter.read(object, (pose ? *pose : object.mesh->rest).positions, int(kReadings / scene.objects.size()) + 1);
  }
  return meter.result();
}

}  // namespace olema
