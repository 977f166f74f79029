// The farther layers of a sample that has very many, merged into a few slabs of depth.
#pragma once

#include <array>
#include <bit>
#include <span>
#include <vector>

#include "core/math.h"

namespace olema {

/// Within a slab the layers count as mixed, like fog. Nothing depends on the order in which they come.
class Slabs {
 public:
  struct Slab {
    /// All its layers together.
    [[nodiscard]] Rgba color() const;

    float nearest, farthest;  ///< Inverse depths.
    /// Optical depth, and each layer's colour weighted by its own. Whole numbers, so that sums are exact.
    double density;
    Vec3d light;
  };

  /// `color` has an alpha between 0 and 1. If `redIsIndex`, the layers of each index are also summed apart.
  void add(const Rgba& color, float inverseDepth, bool redIsIndex);
  /// Calls `visit` with a slab's colour; or with each of its indices as red, and that index's part of its alpha.
  template <class Visit>
  void forEachPart(const Slab& slab, Visit visit) const {
    const Rgba whole = slab.color();
    if (parts_.empty()) return visit(whole);
    for (const Part& part : parts_) {
      if (part.bin == binOf(slab.nearest) && part.density > 0) {
        visit(Rgba{part.index, 0, 0, float(whole.a * part.density / slab.density)});
      }
    }
  }
  /// From front to back.
  [[nodiscard]] std::span<const Slab> all() const { return {slabs_.data(), count_}; }

 private:
  static constexpr size_t kMostSlabs = 8;

  struct Part {
    uint32_t bin;
    float index;
    double density;
  };

  [[nodiscard]] uint32_t binOf(float inverseDepth) const { return std::bit_cast<uint32_t>(inverseDepth) >> shift_; }
  void mergeNeighbours();
  void addPart(const Part& part);

  std::array<Slab, kMostSlabs + 1> slabs_;
  size_t count_ = 0;
  std::vector<Part> parts_;  ///< Sorted, so that they are summed in one order.
  int shift_ = 0;  ///< Layers share a slab if their inverse depths differ only in this many of the lowest bits.
};

}  // namespace olema
