// A picture of the sky, taken apart into what shading needs.
#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "shade/light/sky_distribution.h"

namespace olema {

/// Immutable, so threads and frames share it. Directions are the picture's own, before any rotation.
struct Environment {
  /// A bright part of the picture, as a distant light.
  struct Sun {
    Vec3f toLight, power;
    float halfAngle;  ///< In radians.
  };

  /// A null picture is white.
  static Environment of(const Image* picture);

  Panorama backdrop;  ///< The whole picture.
  /// The light above a ceiling of brightness, which casts sharp shadows. It is left out of what follows.
  std::vector<Sun> suns;
  Panorama reflections;
  SkyMap irradiance;  ///< What a white Lambert surface that faces each way returns.
  SkyDistribution distribution;
  float mostRadiance, mostIrradiance;  ///< In any channel, as `reflections` and `irradiance` have them.
};

/// Takes each picture apart once. Thread-safe.
class EnvironmentCache {
 public:
  std::shared_ptr<const Environment> environmentOf(const std::shared_ptr<const Image>& picture);

 private:
  std::mutex mutex_;
  std::map<std::shared_ptr<const Image>, std::shared_ptr<const Environment>> known_;
};

}  // namespace olema
