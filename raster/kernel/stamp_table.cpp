#include "raster/kernel/stamp_table.h"

#include "core/projection.h"
#include "core/surface_points.h"

namespace olema {

StampTable::StampTable(const SamplePattern& pattern)
    : rowStride_(SamplePattern::kPeriod * pattern.side() + kMaxLanes),
      clearBefore_(kSubpixels),
      clearAfter_(kSubpixels) {
  const int side = pattern.side(), period = SamplePattern::kPeriod * side;
  const int rows = 3 * period + kMaxLanes;
  positions_.resize(size_t(rows) * rowStride_);
  for (int row = 0; row < period; ++row) {
    const int y = row / side;
    for (int column = 0; column < rowStride_; ++column) {
      const int x = column / side;
      const Sample& sample = pattern.at(x, y, row % side * side + column % side);
      positions_[row * rowStride_ + column] = (x * kSubpixels + sample.x) | (y * kSubpixels + sample.y) << 16;
      // A jittered pattern soon has a sample at each end of a cell.
      if (clearBefore_ == 0 && clearAfter_ == 0) continue;
      for (const auto& [at, cell] : {std::pair(sample.x, column % side), std::pair(sample.y, row % side)}) {
        clearBefore_ = std::min(clearBefore_, at - pattern.cellStart(cell));
        clearAfter_ = std::min(clearAfter_, pattern.cellStart(cell + 1) - 1 - at);
      }
    }
  }
  const size_t periodSize = size_t(period) * rowStride_;
  for (size_t i = periodSize; i < positions_.size(); ++i) {
    positions_[i] = positions_[i - periodSize] + (SamplePattern::kPeriod * kSubpixels << 16);
  }
}

}  // namespace olema
