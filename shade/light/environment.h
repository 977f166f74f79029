// A picture of the sky, taken apart into what shading needs.
#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "shade/light/panorama.h"

namespace olema {

/// Immutable, so threads and frames share it. Directions are the picture's own, before any rotation.
struct Environment {
  /// A bright part of the picture, as a distant light.
  struct Source {
    Vec3f toLight, power;
    float halfAngle;  ///< In radians.
  };

  /// A null picture is white.
  static Environment of(const Image* picture);

  Panorama backdrop;  ///< The whole picture.
  /// Spots too small and bright for a blurred map. They are lights of their own, and left out of what follows.
  std::vector<Source> suns;
  Panorama reflections;
  SkyMap irradiance;  ///< What a white Lambert surface that faces each way returns.
  /// Most of the rest, in a few broad parts that cast shadows.
  std::vector<Source> glows;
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
