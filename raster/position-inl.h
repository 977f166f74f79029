// Where a vertex is seen at a time and through a point of the lens. Every kernel uses this one formula, so a vertex
// snaps alike in all of them, and in both of the grids that share it.
#if defined(OLEMA_RASTER_POSITION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_POSITION_INL_H
#undef OLEMA_RASTER_POSITION_INL_H
#else
#define OLEMA_RASTER_POSITION_INL_H
#endif

#include <span>

#include "raster/rasterizer.h"
#include "raster/rolling_view-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// Positions in subpixels fit 16 bits within a window of this many pixels and a margin of half as many round it.
constexpr int kWindowSize = 128;
/// A quad that spans this many pixels may reach past the margin, and takes the wide path.
constexpr int kWideQuad = kWindowSize / 2;

/// The pixel that positions are measured from.
HWY_INLINE Imath::V2i middleOf(const Rect& window) {
  return {window.x0 + kWindowSize / 2, window.y0 + kWindowSize / 2};
}

/// One straight step of a grid's motion.
struct MotionStep {
  HWY_INLINE MotionStep(const Grid& grid, int step)
      : index(step), from(grid.keys[step]), to(grid.keys[std::min(step + 1, grid.keyCount - 1)]) {}

  static HWY_INLINE int indexAt(const Grid& grid, float time) { return int(time * float(grid.motionSteps())); }
  /// How far through the step `time` is: from 0 up to 1 if it is within it.
  [[nodiscard]] HWY_INLINE Float fraction(const Grid& grid, Float time) const {
    return time * float(grid.motionSteps()) - float(index);
  }
  [[nodiscard]] HWY_INLINE Float3 at(int vertex, Float fraction) const {
    Float3 start = load(from, vertex);
    return fma(load(to, vertex) - start, fraction, start);
  }

  int index;
  const Column3 &from, &to;
};

/// In subpixels from the centre of the frame, before snapping.
struct ScreenPoint {
  Float x, y, nearness;
};

HWY_INLINE ScreenPoint throughPinhole(const Float3& p) {
  const Float nearness = 1.0F / p.z;
  return {p.x * nearness, p.y * nearness, nearness};
}

struct Lens {
  HWY_INLINE Lens(const Projection& projection, Float lensU, Float lensV)
      : perNearness(projection.shiftPerNearness()),
        atInfinity(projection.shiftAtInfinity()),
        u(lensU),
        v(lensV * projection.lensAspect()) {}

  [[nodiscard]] HWY_INLINE Float shift(Float nearness) const {
    const Float exact = fma(perNearness, nearness, atInfinity);
    return select(abs(exact) < Projection::kInFocus, Float(0.0F), exact);
  }
  [[nodiscard]] HWY_INLINE ScreenPoint move(const ScreenPoint& p, Float by) const {
    return {fma(u, by, p.x), fma(v, by, p.y), p.nearness};
  }
  [[nodiscard]] HWY_INLINE ScreenPoint see(const Float3& p) const {
    ScreenPoint sharp = throughPinhole(p);
    return move(sharp, shift(sharp.nearness));
  }

  Float perNearness, atInfinity, u, v;
};

/// A vertex nearer than this is clipped, or may be seen too far away for 32 bits. Its quads take the wide path.
HWY_INLINE float leastSafeDepth(const Grid& grid, const Projection& projection) {
  const float reach = grid.reach - projection.shiftPerNearness() * std::max(projection.lensAspect(), 1.0F);
  return std::max(projection.nearClip(), reach * 0x1p-29F);
}

/// Has the kernel draw each of the fewest windows that cover what the grid may touch of the tile.
template <class Kernel>
HWY_INLINE void drawInWindows(const Grid& grid, const Tile& tile, Kernel&& kernel) {
  const Rect all = grid.bound.pixels.clippedTo(tile.pixels);
  if (all.empty()) return;
  for (int y = all.y0; y < all.y1; y += kWindowSize) {
    for (int x = all.x0; x < all.x1; x += kWindowSize)
      kernel.draw(all.clippedTo({x, y, x + kWindowSize, y + kWindowSize}));
  }
}

/// A vector's worth of a QuadRun.
struct Quads {
  [[nodiscard]] HWY_INLINE std::array<int, 4> cornersOf(int lane) const {
    return {a + lane, b + lane, c + lane, d + lane};
  }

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
        store(seen.nearness, &nearness[i]);
        return seen;
      });
    };
    if (projection.hasLens()) return moving([&](const Float3& p) OLEMA_INLINE_LAMBDA { return lens.see(p); });
    moving([](const Float3& p) OLEMA_INLINE_LAMBDA { return throughPinhole(p); });
  }

  [[nodiscard]] HWY_INLINE Pair at(int vertex) const { return {load(&position[vertex])}; }

  /// Takes out of `quads` those that have a corner nearer than `safeDepth`, and returns the ones that may be seen.
  HWY_INLINE uint32_t takeUnsafe(Quads& quads, float safeDepth, float nearClip) const {
    uint32_t safe = quads.lanes, seen = 0;
    for (const int corner : quads.cornersOf(0)) {
      const Float value = load(&nearness[corner]);
      safe &= bitsOf((value > 0.0F) & (value < 1 / safeDepth));
      seen |= bitsOf((value > 0.0F) & (value <= 1 / nearClip));
    }
    return std::exchange(quads.lanes, safe) & ~safe & seen;
  }

  ColumnOf<int32_t> position;  ///< Pairs of subpixels from the origin, clamped.
  Column nearness;
  Pair low, high;

 private:
  HWY_NOINLINE void placeRolling(const Grid& grid, const Projection& projection, const Sample& view,
                                 const Imath::V2i& origin) {
    const StepRange steps =
        StepRange::of(projection.sharesOf(grid.bound.pixels, {view.time, view.time}), grid.motionSteps());
    const RollingView rolling(grid, projection, steps, view.time, view.v);
    const Lens lens(projection, view.u, view.v);
    snap(grid, origin, [&](int i) OLEMA_INLINE_LAMBDA {
      ScreenPoint seen = lens.see(rolling.place({grid, i}));
      store(seen.nearness, &nearness[i]);
      return seen;
    });
  }

  HWY_INLINE void seeStill(const Grid& grid, const Lens& lens) {
    for (int i = 0; i < grid.vertexCount; i += kLanes) {
      ScreenPoint seen = throughPinhole(load(grid.keys[0], i));
      store(seen.x, &stillX_[i]);
      store(seen.y, &stillY_[i]);
      store(seen.nearness, &nearness[i]);
      store(lens.shift(seen.nearness), &stillShift_[i]);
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
