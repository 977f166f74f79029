// A pattern's strata or tuples, laid out for a kernel that gives each a lane.
#pragma once

#include <vector>

#include "core/sample_pattern.h"

namespace olema {

/// A view is a stratum or a tuple. Each column runs on for a vector past the last view.
struct ViewTable {
  /// A time and a point of the lens for each view.
  struct Columns {
    std::vector<float> time, u, v;
  };

  static ViewTable ofStrata(const SamplePattern& pattern);
  /// The pattern's tile is a power of two wide.
  static ViewTable ofTuples(const SamplePattern& pattern);

  int count = 0;
  Columns low, high;           ///< Alike for a tuple.
  std::vector<int32_t> cells;  ///< Each view's cell of the pixel, as a pair of 16-bit integers.

  // For tuples.
  int tileBits = 0;
  /// For each tuple, and each tile of the period row by row, its sample: a pair of subpixels from the tile's corner.
  std::vector<int32_t> inTile;
};

}  // namespace olema
