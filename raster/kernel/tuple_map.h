// A pattern's permuted tiles, laid out for the InterleaveUVT kernel.
#pragma once

#include <array>
#include <vector>

#include "core/sample_pattern.h"

namespace olema {

/// Which pixels of the tile map use one tuple index, as bits. A block is 8 by 4 pixels in one word, a byte a row.
struct TupleMap {
  static constexpr int kBlockWidth = 8, kBlockHeight = 4;
  static constexpr int kColumnStride = SamplePattern::kPeriod + kBlockHeight;

  /// One for each index.
  static std::vector<TupleMap> allOf(const SamplePattern& pattern, int level = 0);

  /// Rotated right by x, `rows[i][y]` holds in its byte i that row of the block whose top left pixel is (x, y).
  alignas(64) std::array<std::array<int32_t, SamplePattern::kPeriod>, kBlockHeight> rows;
  /// The four bytes from x * kColumnStride + y are the block whose top left pixel is (x, y).
  std::array<uint8_t, size_t{SamplePattern::kPeriod} * kColumnStride> blocks;
};

}  // namespace olema
