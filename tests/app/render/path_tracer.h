// A brute-force path tracer of balls and rectangles, which shares no code with the renderer: the oracle for its light.
#pragma once

#include <numbers>
#include <random>

#include "tests/app/render/rendering.h"

namespace olema {

/// Shapes under a sun, a lamp and an even sky, seen by emptyStage's camera.
struct SimpleWorld {
  struct Finish {
    Vec3d albedo{0}, emission{0};
    bool isMirror = false;  ///< White; otherwise it is Lambert.
  };
  struct Ball {
    Vec3d centre;
    double radius;
    Finish finish;
  };
  /// Its half sides are at right angles.
  struct Panel {
    Vec3d centre, u, v;
    Finish finish;
  };

  std::vector<Ball> balls;
  std::vector<Panel> panels;
  Vec3d toSun{0, 1, 0}, lampPosition{0};
  double sun = 0, lamp = 0, sky = 0;

  [[nodiscard]] Scene scene() const {
    const auto materialOf = [](const Finish& finish) {
      return std::make_shared<Material>(
          finish.isMirror ? Material{1, 1, 0} : Material{Vec3f(finish.albedo), 0, 1, 0, Vec3f(finish.emission)});
    };
    Scene scene = emptyStage();
    for (const Ball& ball : balls) {
      scene.objects.push_back(ballOf(materialOf(ball.finish)));
      scene.objects.back().objectToWorld = Mat4d().setScale(ball.radius) * translation(ball.centre);
    }
    for (const auto& [centre, u, v, finish] : panels) {
      const std::vector corners{Vec3f(centre - u - v), Vec3f(centre + u - v), Vec3f(centre + u + v),
                                Vec3f(centre - u + v)};
      scene.objects.push_back(objectOf(meshOf(corners, {{0, 1, 2, 3}}), Subdivision::kNone, materialOf(finish)));
    }
    scene.lights = {{.power = Vec3f(float(sun)), .direction = -toSun},
                    {.type = Light::Type::kPoint, .power = Vec3f(float(lamp)), .position = lampPosition},
                    {.type = Light::Type::kEnvironment, .power = Vec3f(float(sky))}};
    return scene;
  }
};

class BruteForceTracer {
 public:
  explicit BruteForceTracer(const SimpleWorld& world) : world_(world) {}

  /// The mean of `paths` paths through a pixel.
  Vec3d pixel(int x, int y, int paths) {
    Vec3d sum(0);
    for (int i = 0; i < paths; ++i) {
      const double across = x + next() - 32, down = y + next() - 24;
      sum += radiance({0, 0, 5}, Vec3d(across, -down, -100).normalized());
    }
    return sum / double(paths);
  }

 private:
  struct Meeting {
    double distance = 1e30;
    Vec3d normal{0};
    const SimpleWorld::Finish* finish = nullptr;
  };

  double next() { return std::uniform_real_distribution<double>()(random_); }

  [[nodiscard]] Meeting nearest(const Vec3d& from, const Vec3d& way) const {
    Meeting best;
    const auto isBetter = [&](double distance) { return distance > 1e-7 && distance < best.distance; };
    for (const auto& [centre, radius, finish] : world_.balls) {
      const double along = (centre - from).dot(way);
      const double squared = along * along - (centre - from).length2() + radius * radius;
      if (squared < 0) continue;
      const double distance = along - std::sqrt(squared);
      if (isBetter(distance)) best = {distance, (from + way * distance - centre) / radius, &finish};
    }
    for (const auto& [centre, u, v, finish] : world_.panels) {
      const Vec3d normal = u.cross(v);
      const double distance = (centre - from).dot(normal) / way.dot(normal);
      const Vec3d offset = from + way * distance - centre;
      if (isBetter(distance) && std::abs(offset.dot(u)) < u.length2() && std::abs(offset.dot(v)) < v.length2()) {
        best = {distance, normal.normalized(), &finish};
      }
    }
    if (best.normal.dot(way) > 0) best.normal = -best.normal;
    return best;
  }

  [[nodiscard]] double irradiance(const Vec3d& at, const Vec3d& normal) const {
    const Vec3d toLamp = world_.lampPosition - at;
    const double fromSun = world_.sun * normal.dot(world_.toSun);
    const double fromLamp = world_.lamp * normal.dot(toLamp.normalized()) / toLamp.length2();
    return (fromSun > 0 && nearest(at, world_.toSun).finish == nullptr ? fromSun : 0) +
           (fromLamp > 0 && nearest(at, toLamp.normalized()).distance > toLamp.length() ? fromLamp : 0);
  }

  Vec3d radiance(Vec3d from, Vec3d way) {
    Vec3d sum(0), carried(1);
    bool hasScattered = false;
    for (int bounce = 0; bounce < 10; ++bounce) {
      const auto [distance, normal, finish] = nearest(from, way);
      if (finish == nullptr) return sum + carried * world_.sky;
      from += way * distance;
      if (finish->isMirror) {
        if (hasScattered) break;  // Olema has no caustics.

        way -= normal * 2 * normal.dot(way);
        continue;
      }
      sum += carried * (finish->emission + finish->albedo * irradiance(from, normal) / std::numbers::pi);
      carried *= finish->albedo;
      hasScattered = true;
      // The normal plus a point of the unit sphere is cosine-weighted.
      const double z = 2 * next() - 1, turn = 2 * std::numbers::pi * next(), ring = std::sqrt(1 - z * z);
      way = (normal + Vec3d(ring * std::cos(turn), ring * std::sin(turn), z)).normalized();
    }
    return sum;
  }

  const SimpleWorld& world_;
  std::mt19937 random_{1};
};

}  // namespace olema
