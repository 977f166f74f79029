// Adds back the predictions that a PNG's filters took from its rows.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace olema {

enum class PngFilter : uint8_t { kNone, kSub, kUp, kAverage, kPaeth };

struct PngBand {
  static constexpr int kRows = 8;
  /// Bytes on each side of a row, which may be read and written. Those before it are zero.
  static constexpr ptrdiff_t kMargin = (kRows + 1) * sizeof(uint64_t);

  std::array<PngFilter, kRows> filters;
  const uint8_t* from;
  uint8_t* to;       ///< The row before it is done.
  ptrdiff_t stride;  ///< A row and its margins.
  ptrdiff_t pixelBytes;
};

void undoPngFilters(const PngBand& band);

}  // namespace olema
