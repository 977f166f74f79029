// Importance sampling of a sky: directions drawn in proportion to its brightness.
#pragma once

#include "shade/light/panorama.h"
#include "shade/trace/sampling.h"

namespace olema {

/// The sky in cells of equal solid angle, each of one radiance. Directions are the picture's own.
class SkyDistribution {
 public:
  explicit SkyDistribution(const SkyMap& map);

  static int cellOf(const Vec3f& direction) {
    const int row = std::clamp(int((1 - direction.y) * (kRows / 2.0F)), 0, kRows - 1);
    return row * kColumns + std::clamp(int((turnsOf(direction.x, -direction.z) + 0.5F) * kColumns), 0, kColumns - 1);
  }
  [[nodiscard]] const Vec3f& radiance(int cell) const { return cells_[cell]; }
  [[nodiscard]] const Vec3f& radiance(const Vec3f& direction) const { return radiance(cellOf(direction)); }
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
