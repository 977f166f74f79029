// How a kernel goes through a grid: a window of pixels at a time, and in each a vector of quads at a time.
#if defined(OLEMA_RASTER_GRID_WALK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_GRID_WALK_INL_H
#undef OLEMA_RASTER_GRID_WALK_INL_H
#else
#define OLEMA_RASTER_GRID_WALK_INL_H
#endif

#include <span>

#include "raster/kernel/footprint.h"
#include "raster/kernel/lanes-inl.h"
#include "raster/rasterizer.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// Positions in subpixels fit 16 bits within a window of this many pixels and a margin of half as many round it.
constexpr int kWindowSize = 2 * kWideQuad;

/// The pixel that positions are measured from.
HWY_INLINE Imath::V2i middleOf(const Rect& window) {
  return {window.x0 + kWindowSize / 2, window.y0 + kWindowSize / 2};
}

/// Has the kernel draw each of the fewest windows that cover what the grid may touch of the tile.
template <class Kernel>
HWY_INLINE void drawInWindows(const Grid& grid, const Tile& tile, Kernel&& kernel) {
  const Rect all = grid.bound.pixels.clippedTo(tile.pixels);
  if (all.empty()) return;
  for (int y = all.y0; y < all.y1; y += kWindowSize) {
    for (int x = all.x0; x < all.x1; x += kWindowSize) {
      kernel.draw(all.clippedTo({x, y, x + kWindowSize, y + kWindowSize}));
    }
  }
}

/// A vector's worth of a QuadRun.
struct Quads {
  [[nodiscard]] HWY_INLINE QuadCorners cornersOf(int lane) const { return {a + lane, b + lane, c + lane, d + lane}; }

  int a, b, c, d;
  uint32_t lanes;
};

template <class Visit>
HWY_INLINE void forEachQuads(std::span<const QuadRun> runs, Visit visit) {
  for (const QuadRun& run : runs) {
    for (int i = 0; i < kMaxLanes; i += kLanes) {
      const int a = run.first + i;
      const uint32_t lanes = run.lanes >> i;
      if (i > 0 && lanes == 0) break;
      visit(Quads{a, a + run.across, a + run.diagonal, a + run.down, lanes & kAllLanes});
    }
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
