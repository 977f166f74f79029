// A whole grid's vertices, snapped to the screen for one view.
#if defined(OLEMA_RASTER_PLACED_VERTICES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_PLACED_VERTICES_INL_H
#undef OLEMA_RASTER_PLACED_VERTICES_INL_H
#else
#define OLEMA_RASTER_PLACED_VERTICES_INL_H
#endif

#include "raster/kernel/blended_view-inl.h"
#include "raster/kernel/grid_walk-inl.h"
#include "raster/kernel/position-inl.h"
#include "raster/kernel/rolling_view-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// One grid's vertices at one time and through one point of the lens.
struct PlacedVertices {
  /// `origin` is in subpixels from the centre of the frame. No vertex may outrun a rolling shutter.
  HWY_INLINE void place(const Grid& grid, const Projection& projection, const Sample& view, const Imath::V2i& origin) {
    Lens lens(projection, view.u, view.v);
    if (grid.keyCount == 1) {
      if (!std::exchange(seen_, true)) seeStill(grid, lens);
      return snap(grid, origin, [&](int i) OLEMA_INLINE_LAMBDA {
        return lens.move({load(&stillX_[i]), load(&stillY_[i]), 0.0F}, load(&stillShift_[i]));
      });
    }
    if (HWY_UNLIKELY(projection.scan().rolls())) return placeRolling(grid, projection, view, origin);
    const MotionStep step(grid, MotionStep::indexAt(grid, view.time));
    const Float fraction = step.fraction(grid, view.time);
    const auto moving = [&](auto see) OLEMA_INLINE_LAMBDA {
      snap(grid, origin, [&](int i) OLEMA_INLINE_LAMBDA {
        ScreenPoint seen = see(step.at(i, fraction));
        store(seen.inverseDepth, &inverseDepth[i]);
        return seen;
      });
    };
    if (projection.hasLens()) return moving([&](const Float3& p) OLEMA_INLINE_LAMBDA { return lens.see(p); });
    moving([](const Float3& p) OLEMA_INLINE_LAMBDA { return throughPinhole(p); });
  }

  HWY_NOINLINE void place(const Grid& grid, const BlendedView& view, const Imath::V2i& origin) {
    snap(grid, origin, [&](int i) OLEMA_INLINE_LAMBDA {
      ScreenPoint seen = view.see(VertexLanes{grid, i});
      store(seen.inverseDepth, &inverseDepth[i]);
      return seen;
    });
  }

  [[nodiscard]] HWY_INLINE Pair at(int vertex) const { return {load(&position[vertex])}; }

  /// Takes out of `quads` those that have a corner nearer than `safeDepth`, and returns the ones that may be seen.
  HWY_INLINE uint32_t takeUnsafe(Quads& quads, float safeDepth, float nearClip) const {
    uint32_t safe = quads.lanes, seen = 0;
    for (const int corner : quads.cornersOf(0)) {
      const Float value = load(&inverseDepth[corner]);
      safe &= bitsOf((value > 0.0F) & (value < 1 / safeDepth));
      seen |= bitsOf((value > 0.0F) & (value <= 1 / nearClip));
    }
    return std::exchange(quads.lanes, safe) & ~safe & seen;
  }

  ColumnOf<int32_t> position;  ///< Pairs of subpixels from the origin, clamped.
  Column inverseDepth;
  Pair low, high;

 private:
  HWY_NOINLINE void placeRolling(const Grid& grid, const Projection& projection, const Sample& view,
                                 const Imath::V2i& origin) {
    const StepRange steps =
        StepRange::of(projection.shutterFractionsOf(grid.bound.pixels, {view.time, view.time}), grid.motionSteps());
    const RollingView rolling(grid, projection, steps, view.time, view.v);
    const Lens lens(projection, view.u, view.v);
    snap(grid, origin, [&](int i) OLEMA_INLINE_LAMBDA {
      ScreenPoint seen = lens.see(rolling.place({grid, i}));
      store(seen.inverseDepth, &inverseDepth[i]);
      return seen;
    });
  }

  HWY_INLINE void seeStill(const Grid& grid, const Lens& lens) {
    for (int i = 0; i < grid.vertexCount; i += kLanes) {
      ScreenPoint seen = throughPinhole(load(grid.keys[0], i));
      store(seen.x, &stillX_[i]);
      store(seen.y, &stillY_[i]);
      store(seen.inverseDepth, &inverseDepth[i]);
      store(lens.shift(seen.inverseDepth), &stillShift_[i]);
    }
  }

  template <class See>
  HWY_INLINE void snap(const Grid& grid, const Imath::V2i& origin, See see) {
    const Int originX = origin.x, originY = origin.y;
    Pair least = pairOf(32767, 32767), greatest = pairOf(-32768, -32768);
#pragma GCC unroll 2
    for (int i = 0, count = grid.vertexCount; i < count; i += kLanes) {
      ScreenPoint seen = see(i);
      const Pair snapped = clampToPair(roundToInt(seen.x) - originX, roundToInt(seen.y) - originY);
      store(snapped.bits, &position[i]);
      least = min(least, snapped);
      greatest = max(greatest, snapped);
    }
    low = least;
    high = greatest;
  }

  // What all views of a grid that stands still have in common.
  Column stillX_, stillY_, stillShift_;
  bool seen_ = false;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
