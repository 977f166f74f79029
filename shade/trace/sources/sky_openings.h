// The windows through which the sky lights a room, found from the paths that got out. Rays are aimed at them as at a
// path tracer's portals, which users have to place.
#pragma once

#include "shade/trace/light_paths.h"

namespace olema {

/// Balls that between them hold most of the openings. Immutable.
class SkyOpenings {
 public:
  static constexpr int kMost = 12;

  /// The balls, as one point sees them. Densities are per steradian.
  struct Cones {
    [[nodiscard]] Vec3f sample(const Vec2f& place) const;

    int count = 0;
    std::array<Vec3f, kMost> axes;
    std::array<float, kMost> leastCosines, densities;
    std::array<float, kMost + 1> sums;  ///< Of their chances.
  };

  /// There are none.
  SkyOpenings() = default;
  SkyOpenings(const TraceContext& context, std::span<const PathSample> samples, const ParallelFor& parallelFor);

  void findCones(const Vec3f& position, const Vec3f& normal, Cones& cones) const;

 private:
  struct Ball {
    Vec3f centre;
    float radius;
  };

  std::vector<Ball> balls_;
};

}  // namespace olema
