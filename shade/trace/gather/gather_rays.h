// Aims a record's gather rays, and weighs them by multiple importance sampling, a vector at a time.
#pragma once

#include "shade/trace/ray_lanes.h"
#include "shade/trace/sampling.h"
#include "shade/trace/sources/sky_openings.h"
#include "shade/trace/sources/sky_source.h"

namespace olema {

/// The ways in which one point draws its rays. Pairs are for the diffuse lobe and the specular one.
struct GatherPlan {
  enum class Kind { kCosine, kGloss, kSky };

  [[nodiscard]] Vec2f lobesAlong(const Vec3f& direction) const {
    const float cosine = frame.normal.dot(direction), density = lobe.density(direction);
    return {cosine > 0 ? cosine * (1 / kPi) : 0, cosine > 0 ? density : 0};
  }

  /// The balance heuristic, where a source's own rays add `sourceDensity`.
  [[nodiscard]] Vec2f weights(const Vec2f& lobes, float sourceDensity) const {
    return lobes *
           (float(cosineRays) / (lobes.x * float(cosineRays) + lobes.y * float(glossRays) + sourceDensity + 1e-30F));
  }

  /// How a ray's part of the light grows as the normal turns. The horizon's would be endless, and is softened.
  [[nodiscard]] Vec3f tiltOf(const Vec3f& direction) const {
    const float cosine = frame.normal.dot(direction);
    return (direction - frame.normal * cosine) * (1.15F / (std::abs(cosine) + 0.12F));
  }

  Frame frame;
  GgxLobe lobe;
  int cosineRays, glossRays, skyRays, emitterRays;
  const SkyOpenings::Cones& openings;  ///< If there are any, they take most of the sky's rays.
};

struct GatherRays {
  Lanes<Vec3f> directions, tilts;
  Lanes<Vec3f> skyRadiances;
  Lanes<Vec2f> lobes;                ///< 0 below the horizon.
  Lanes<Vec2f> weights, skyWeights;  ///< Of what a surface reflects, and of the sky.
  FloatLanes exposures;              ///< Even numbers from 0 to 1, for their times.
};

/// Those from `firstIndex` on in the two sequences.
void aimGatherRays(const GatherPlan& plan, GatherPlan::Kind kind, const SobolSequence& places,
                   const SobolSequence& times, uint32_t firstIndex, const SkySource& sky, GatherRays& rays);

}  // namespace olema
