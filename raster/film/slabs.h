// The farther layers of a sample that has very many, merged into a few slabs of depth.
#pragma once

#include <array>
#include <span>

#include "core/math.h"

namespace olema {

/// Within a slab the layers count as mixed, like fog. Nothing depends on the order in which they come.
class Slabs {
 public:
  struct Slab {
    /// All its layers together.
    [[nodiscard]] Rgba color() const;

    float nearest, farthest;  ///< Inverse depths.
    float nearestRed;         ///< Of its nearest layer.
    /// Optical depth, and each layer's colour weighted by its own. Whole numbers, so that sums are exact.
    double density;
    Vec3d light;
  };

  /// `color` has an alpha between 0 and 1.
  void add(const Rgba& color, float inverseDepth);
  /// From front to back.
  [[nodiscard]] std::span<const Slab> all() const { return {slabs_.data(), count_}; }

 private:
  static constexpr size_t kMostSlabs = 8;

  void mergeNeighbours();

  std::array<Slab, kMostSlabs + 1> slabs_;
  size_t count_ = 0;
  int shift_ = 0;  ///< Layers share a slab if their inverse depths differ only in this many of the lowest bits.
};

}  // namespace olema
