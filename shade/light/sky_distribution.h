// Importance sampling of a sky: directions drawn in proportion to its brightness.
#pragma once

#include "shade/light/panorama.h"

namespace olema {

/// The sky in cells of equal solid angle, each of one radiance. Directions are the picture's own.
class SkyDistribution {
 public:
  explicit SkyDistribution(const SkyMap& map);

  [[nodiscard]] const Vec3f& radiance(const Vec3f& direction) const;
  /// The integral of brightness over the sphere. A direction's density is its brightness over this.
  [[nodiscard]] float total() const { return total_; }
  /// `place` is in the unit square, whose strata it keeps.
  [[nodiscard]] Vec3f sample(const Vec2f& place) const;

 private:
  static constexpr int kColumns = 256, kRows = 128;

  std::vector<Vec3f> cells_;
  std::vector<float> rowSums_, columnSums_;  ///< Running sums from 0: over the rows, and along each.
  std::vector<Vec2f> meridians_;             ///< The x and z of each column's left side, and of the last one's right.
  float total_ = 0;
};

}  // namespace olema
