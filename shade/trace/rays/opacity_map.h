// A material's opacity over a proxy, worked out beforehand so that a ray runs no shader to pass a cut-out; and
// likewise the colour of its glass.
#pragma once

#include <cstdint>
#include <vector>

#include "shade/trace/rays/ray_object.h"

namespace olema {

/// Each triangle has a lattice of its own, along its two shorter edges.
class OpacityMap {
 public:
  /// Values are about `spacing` apart in the world, before `thinning` multiplies their number along each edge.
  OpacityMap(const RayObject& object, float spacing, float thinning, const ParallelFor& parallelFor);
  /// About how many values that would be, unthinned.
  static double valuesWanted(const RayObject& object, float spacing);

  [[nodiscard]] float opacityAt(int triangle, const Vec2f& weights) const { return at(0, triangle, weights); }
  /// For glass: what it passes head on.
  [[nodiscard]] Vec3f glassAt(int triangle, const Vec2f& weights) const {
    return {at(1, triangle, weights), at(2, triangle, weights), at(3, triangle, weights)};
  }
  /// As Appearance has it, at one point for the whole solid.
  [[nodiscard]] const Vec3f& absorption() const { return absorption_; }

 private:
  struct Lattice {
    [[nodiscard]] size_t indexOf(int column, int row) const { return first + size_t(row) * (columns + 1) + column; }
    [[nodiscard]] size_t end() const { return indexOf(0, rows + 1); }

    size_t first;
    int corner;  ///< Where those edges meet. Columns run towards the next corner, and rows towards the one before.
    int columns, rows;
  };

  [[nodiscard]] float at(int plane, int triangle, const Vec2f& weights) const;
  void measureOnePoint(const RayObject& object);
  void evaluate(const RayObject& object, int firstTriangle, int endTriangle);

  std::vector<Lattice> lattices_;
  std::array<std::vector<uint8_t>, 4> planes_;  ///< Opacity, and the glass's colour. Empty if that is uniform.
  std::array<float, 4> uniform_{};
  Vec3f absorption_{0};
};

}  // namespace olema
