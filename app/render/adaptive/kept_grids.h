// Grids that the base picture shaded, kept so that the second pass need only rasterize them.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/grid.h"

namespace olema {

/// Grids are swapped in, not copied, and their memory is reused from region to region.
class KeptGrids {
 public:
  void clear() { count_ = bytes_ = 0; }

  /// Takes `grid`, and leaves a spare one in its place. Returns false, and does neither, if there is no room.
  bool take(std::unique_ptr<Grid>& grid) {
    const size_t size = sizeof(Grid) + grid->keys.capacity() * sizeof(Column3);
    if (bytes_ + size > kMostBytes) return false;
    if (count_ == grids_.size()) grids_.push_back(std::make_unique_for_overwrite<Grid>());
    grid.swap(grids_[count_++]);
    bytes_ += size;
    return true;
  }

  /// In the order that they came.
  [[nodiscard]] std::span<const std::unique_ptr<Grid>> all() const { return {grids_.data(), count_}; }

 private:
  /// Twice the size of a region's samples. At 16 or more samples a pixel, a typical region's grids fit.
  static constexpr size_t kMostBytes = 32 << 20;

  std::vector<std::unique_ptr<Grid>> grids_;
  size_t count_ = 0, bytes_ = 0;
};

}  // namespace olema
