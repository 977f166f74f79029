// Sharp reflections: rays whose hits are shaded in full, with their own textures, shadows and light.
#pragma once

#include "shade/trace/shadow_rays.h"
#include "shade/trace/traced_light.h"

namespace olema {

/// Gathers rays, and shades their hits in batches by material. For one thread.
class MirrorRays {
 public:
  struct Reflection {
    Vec3f surfaces{0};
    float openness = 0;  ///< The weight of the rays that met nothing.
  };

  /// Where a ray comes from.
  struct Source {
    Reflection* sum;
    Vec3f weight;
    Vec2f place;          ///< Of the mirror, among the records.
    float width, spread;  ///< Of the ray's cone: at its origin, and for each unit along it.
    float strength;       ///< The fraction of what it finds that the mirror shows.
  };

  MirrorRays(const TracedLight& light, RayCaster& caster)
      : light_(light), caster_(caster), shadows_(light.context, caster) {}

  /// `source.sum` is complete after the next `finish`.
  void cast(const Ray& ray, const Source& source) { follow(ray, caster_.intersect(ray), {source}); }
  void finish();

 private:
  struct Path : Source {
    int bounces = 0, layers = 0;
    Ray ray{};
  };

  struct NextRay {
    Path path;
    Hit hit;
  };

  void follow(const Ray& ray, Hit hit, Path path);
  void shadeBatch(const Shader& shader, std::span<const int> batch, std::span<const Hit> hits,
                  std::span<const Path> paths);
  [[nodiscard]] Vec3f diffuseLight(const Hit& hit, const Path& path, const RayOrigin& origin) const;
  void findShadows(const Hit& hit, const RayOrigin& origin, float strength, float diffuse, IncidentLight& light,
                   int point);
  /// Returns the ray that the hit mirrors in its turn, if it does.
  std::optional<NextRay> findLight(const Hit& hit, const Path& path, const Appearance& appearance,
                                   const SurfacePoints& points, int point, IncidentLight& light);

  const TracedLight& light_;
  RayCaster& caster_;
  ShadowRays shadows_;
  std::vector<Hit> hits_;
  std::vector<Path> paths_;
  std::vector<Vec3f> colors_;
  std::vector<std::optional<NextRay>> nextRays_;  ///< For each hit: the mirrored one, and the one that goes through.
};

}  // namespace olema
