#include "app/image/read/png_filters.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "app/image/read/png_filters.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

using Bytes = uint8_t __attribute__((vector_size(16)));
using NarrowPixels = uint32_t __attribute__((vector_size(16)));
using WidePixels = uint64_t __attribute__((vector_size(16)));

/// Or zero.
HWY_INLINE Bytes excess(Bytes a, Bytes b) { return (a > b ? a : b) - b; }

/// Whichever is nearest to `left + up - corner`, which depends only on where the corner lies between the others.
HWY_INLINE Bytes paeth(Bytes left, Bytes up, Bytes corner) {
  const Bytes low = left < up ? left : up, high = left > up ? left : up;
  const Bytes above = excess(high, corner), below = excess(corner, low);
  return below <= excess(above, below) ? high : above <= excess(below, above) ? low : corner;
}

/// A pixel of each of a few rows, with masks for what each row's filter reads.
struct RowLanes {
  void setFilter(PngFilter filter, size_t firstByte, size_t bytes) {
    using enum PngFilter;
    for (size_t i = firstByte; i < firstByte + bytes; ++i) {
      readsLeft[i] = filter == kSub || filter == kPaeth ? 0xFF : 0;
      readsUp[i] = filter == kUp || filter == kPaeth ? 0xFF : 0;
      averages[i] = filter == kAverage ? 0xFF : 0;
    }
  }

  /// Paeth's predictor is each of the simpler ones, once what they do not read is zero.
  HWY_INLINE void advance(Bytes filtered, Bytes up) {
    const Bytes mean = (left & up) + ((left ^ up) >> 1);
    left = filtered + (mean & averages) + paeth(left & readsLeft, up & readsUp, corner & readsLeft & readsUp);
    corner = up;
  }

  Bytes left{}, corner{}, readsLeft{}, readsUp{}, averages{};
};

/// Each pixel waits for the one on its left. So the rows go side by side, each a pixel behind the one above.
template <class Pixels>
void undoOnSlant(const PngBand& band) {
  constexpr int kBandRows = PngBand::kRows;
  const auto [filters, from, to, stride, pixelBytes] = band;
  using Pixel = std::remove_cvref_t<decltype(Pixels{}[0])>;
  constexpr int kRows = sizeof(Pixels) / sizeof(Pixel);
  const auto pixelAt = [](const uint8_t* bytes) {
    Pixel pixel;
    std::memcpy(&pixel, bytes, sizeof pixel);
    return pixel;
  };
  std::array<RowLanes, kBandRows / kRows> groups;
  for (size_t row = 0; row < filters.size(); ++row) {
    groups[row / kRows].setFilter(filters[row], row % kRows * sizeof(Pixel), sizeof(Pixel));
  }
  const ptrdiff_t slant = stride - pixelBytes, end = stride - 2 * PngBand::kMargin + (kBandRows - 1) * pixelBytes;
  for (ptrdiff_t i = 0; i < end; i += pixelBytes) {
    Pixels before{pixelAt(to - stride + i)};
#pragma GCC unroll 4
    for (int group = 0; group < kBandRows / kRows; ++group) {
      const auto at = [&, first = i + group * kRows * slant](int row) { return first + row * slant; };
      const auto above = Pixels(groups[group].left);
      Pixels filtered, up;
      if constexpr (kRows == 4) {
        filtered = Pixels{pixelAt(from + at(0)), pixelAt(from + at(1)), pixelAt(from + at(2)), pixelAt(from + at(3))};
        up = before | __builtin_shufflevector(Pixels{}, above, 3, 4, 5, 6);
      } else {
        filtered = Pixels{pixelAt(from + at(0)), pixelAt(from + at(1))};
        up = Pixels{before[0], above[0]};
      }
      before = Pixels{above[kRows - 1]};
      groups[group].advance(Bytes(filtered), Bytes(up));
#pragma GCC unroll 4
      for (int row = 0; row < kRows; ++row) {
        const Pixel pixel = Pixels(groups[group].left)[row];
        std::memcpy(to + at(row), &pixel, sizeof pixel);
      }
    }
  }
}

}  // namespace

void undoPngFilters(const PngBand& band) {
  band.pixelBytes > 4 ? undoOnSlant<WidePixels>(band) : undoOnSlant<NarrowPixels>(band);
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(undoPngFilters);

void undoPngFilters(const PngBand& band) { HWY_DYNAMIC_DISPATCH(undoPngFilters)(band); }

}  // namespace olema
#endif
