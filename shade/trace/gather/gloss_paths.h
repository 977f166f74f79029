// What a rough reflection shows of glass and of polished metal. For diffuse light that would be a caustic, and is left
// out. Here it would leave the glass unseen, and the metal black.
#pragma once

#include "shade/trace/radiance_cache.h"

namespace olema {

/// Follows gather rays on from face to face, until they end in the radiance cache. For one thread.
class GlossPaths {
 public:
  struct Path {
    Vec3f* sum;
    Vec3f weight;
    Vec3f direction;
    Hit hit;
    float mostEmission;  ///< No ray is aimed at an emitter from here, so a small one would be a speck.
    bool isShaded;       ///< Whether the hit's own light is in the sum already.
    int reflections = 1;
    bool hasTurnedBack = false;
    Vec3f absorption{0};  ///< Of the solid that it is in.
  };

  GlossPaths(const TraceContext& context, const RadianceCache& cache, RayCaster& caster)
      : context_(context), cache_(cache), caster_(caster) {}

  /// Its sum is complete after the next `finish`.
  void add(const Path& path) { paths_.push_back(path); }
  void finish();

 private:
  enum class Onwards { kEnds, kTurnsBack, kGoesThrough };
  /// Which way to take at glass.
  enum class Branch { kByChance, kThrough, kBack };
  /// Adds the light of the hit, and sets the way on.
  Onwards scatter(Path& path, const PointMaterial& material, const RayOrigin& origin, Branch branch);
  Vec3f highlight(const Path& path, const PointMaterial& material, const RayOrigin& origin);
  void extend(Path path, const PointMaterial& material, Branch branch);

  const TraceContext& context_;
  const RadianceCache& cache_;
  RayCaster& caster_;
  std::vector<Path> paths_;
};

}  // namespace olema
