// What the filters share: samples as colours, and their weighted sums down a column of cells.
#if defined(OLEMA_RASTER_CELL_SUMS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_CELL_SUMS_INL_H
#undef OLEMA_RASTER_CELL_SUMS_INL_H
#else
#define OLEMA_RASTER_CELL_SUMS_INL_H
#endif

#include <hwy/cache_control.h>

#include "raster/film/filter.h"
#include "raster/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// Which of the floats from `index` on, in a row of colours, are alphas.
HWY_INLINE Mask alphaLanes(int index) { return ((laneIndices() + (kLanes < 4 ? index : 0)) & 3) == 3; }

/// Floats of a row of samples, with inverse depth turned to coverage.
HWY_INLINE Float colorsOf(Float stored, Mask isAlpha, Float empty) {
  return select(isAlpha, select(stored > empty, Float(1.0F), max(-stored, 0.0F)), stored);
}

/// Filters downwards, for every column of cells under `width` pixels from (x, y). Stores whole vectors.
HWY_INLINE void filterDown(const SampleBuffer& samples, std::span<const Filter::Tap> taps, int x, int y, int width,
                           float* sums) {
  // The samples have left the cache since they were drawn, and the CPU is slow to notice each new row.
  constexpr int kPrefetchFloats = 256;
  const ptrdiff_t stride = samples.lineStride() * 4;
  const float* top = &samples.data()[samples.indexOf(x, y + taps[0].pixel, 0)].r + taps[0].cell * stride;
  const Float empty = samples.emptyInverseDepth();
  for (int i = 0, end = width * samples.side() * 4; i < end; i += kLanes) {
    const Mask isAlpha = alphaLanes(i);
    const float* line = top + i;
    Float sum = 0.0F;
    for (const Filter::Tap& tap : taps) {
      if (width > 1) hwy::Prefetch(line + kPrefetchFloats);
      sum = fma(colorsOf(load(line), isAlpha, empty), tap.weight, sum);
      line += stride;
    }
    store(sum, sums + i);
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
