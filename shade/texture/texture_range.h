// Bounds what a texture gives over a box of coordinates.
#pragma once

#include <vector>

#include "core/interval.h"
#include "shade/texture/texture.h"

namespace olema {

/// The pixels from `first` to `last` along an axis, both included.
struct PixelSpan {
  int first, last;
};

/// The least and greatest raw numbers in squares of a picture, which double in size from level to level.
class RangePyramid {
 public:
  explicit RangePyramid(const Image& image);

  /// Holds those pixels, and some round them.
  [[nodiscard]] Interval over(PixelSpan columns, PixelSpan rows, int channel) const;

 private:
  using Cell = std::array<Interval, kChannelCount>;
  struct Level {
    int shift;  ///< From a pixel's index to its cell's.
    int width, height;
    std::vector<Cell> cells;
  };

  std::vector<Level> levels_;
};

/// Holds what `filterTexture` gives for operands in these ranges, if it takes one probe and that channel is raw.
Interval boundLookup(const Sampler& sampler, const LookupOperands<Interval>& operands, int channel);

}  // namespace olema
