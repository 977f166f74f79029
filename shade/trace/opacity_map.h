// A material's opacity over a proxy, worked out beforehand so that a ray runs no shader to pass a cut-out.
#pragma once

#include <cstdint>
#include <vector>

#include "shade/trace/ray_object.h"

namespace olema {

/// Each triangle has a lattice of its own, in barycentric coordinates.
class OpacityMap {
 public:
  /// Values are about `spacing` apart in the world, or farther if there would be more than `mostValues`.
  OpacityMap(const RayObject& object, float spacing, size_t mostValues, const ParallelFor& parallelFor);

  [[nodiscard]] float at(int triangle, const Vec2f& weights) const;

 private:
  struct Lattice {
    /// Rows grow shorter by one.
    [[nodiscard]] size_t indexOf(int column, int row) const {
      return first + size_t(row) * (2 * segments + 3 - row) / 2 + column;
    }
    [[nodiscard]] size_t end() const { return indexOf(0, segments + 1); }

    size_t first;
    int segments;
  };

  void evaluate(const RayObject& object, int firstTriangle, int endTriangle);

  std::vector<Lattice> lattices_;
  std::vector<uint8_t> values_;
};

}  // namespace olema
