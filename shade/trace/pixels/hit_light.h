// The light at the hits of specular rays, and what those rays see when they meet nothing.
#pragma once

#include "shade/trace/shadow_rays.h"
#include "shade/trace/traced_light.h"

namespace olema {

/// For one thread.
class HitLight {
 public:
  HitLight(const TracedLight& light, RayCaster& caster)
      : light_(light), caster_(caster), shadows_(light.context, caster) {}

  /// `place` is where the hit shows among the records, if it may have some of its own there.
  [[nodiscard]] Vec3f diffuse(const Hit& hit, const RayOrigin& origin, const std::optional<Vec2f>& place) const;
  /// Sets one point's visibilities. `strength` is the fraction of its light that the picture shows.
  void findShadows(const Hit& hit, const RayOrigin& origin, float strength, float diffuse, IncidentLight& light,
                   int point);

  /// Through glass that has spread the ray over `width` radians, `blur` of them by its roughness.
  [[nodiscard]] Vec3f backdrop(const Vec3f& direction, float width, float blur) const;
  /// The glow of the lamps that are behind rough glass. `origin` is on their side. Inside a solid it leaves those
  /// beyond the solid to its far face.
  Vec3f lampsBehind(const RayOrigin& origin, const GgxLobe& lobe, float blur, float time, uint32_t index,
                    bool isInside);

  /// What the hit's own specular lobe shows, as IncidentLight has it, times the fraction that records know.
  struct Reflection {
    Vec3f surfaces{0};
    float openness = 0, known = 0;
  };
  [[nodiscard]] Reflection reflection(const Hit& hit, const RayOrigin& origin, const Vec2f& place) const;

 private:
  const TracedLight& light_;
  RayCaster& caster_;
  ShadowRays shadows_;
};

}  // namespace olema
