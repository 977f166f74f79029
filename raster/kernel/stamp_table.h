// A pattern's positions, laid out for the 2D kernel.
#pragma once

#include <vector>

#include "core/sample_pattern.h"

namespace olema {

/// The position of the sample in each cell of the screen, row by row, so that one load fetches a row of a stamp.
/// Each is a pair of 16-bit subpixels from the corner of a period. The table runs on past one period, to the right by
/// a stamp and downwards by two periods, so that no quad needs to wrap round.
class StampTable {
 public:
  explicit StampTable(const SamplePattern& pattern);

  [[nodiscard]] int rowStride() const { return rowStride_; }
  [[nodiscard]] const int32_t* data() const { return positions_.data(); }
  /// No sample is nearer than this many subpixels to its cell's first, or to its last.
  [[nodiscard]] int clearBefore() const { return clearBefore_; }
  [[nodiscard]] int clearAfter() const { return clearAfter_; }

 private:
  int rowStride_, clearBefore_, clearAfter_;
  std::vector<int32_t> positions_;
};

}  // namespace olema
