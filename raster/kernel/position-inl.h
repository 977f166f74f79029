// Where a vertex is seen at a time and through a point of the lens. Every kernel uses this one formula, so a vertex
// snaps alike in all of them, and in both of the grids that share it.
#if defined(OLEMA_RASTER_POSITION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_POSITION_INL_H
#undef OLEMA_RASTER_POSITION_INL_H
#else
#define OLEMA_RASTER_POSITION_INL_H
#endif

#include "raster/kernel/rolling_view-inl.h"
#include "raster/rasterizer.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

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
  Float x, y, inverseDepth;
};

HWY_INLINE ScreenPoint throughPinhole(const Float3& p) {
  const Float inverseDepth = 1.0F / p.z;
  return {p.x * inverseDepth, p.y * inverseDepth, inverseDepth};
}

struct Lens {
  HWY_INLINE Lens(const Projection& projection, Float lensU, Float lensV)
      : perInverseDepth(projection.shiftPerInverseDepth()),
        atInfinity(projection.shiftAtInfinity()),
        u(lensU),
        v(lensV * projection.lensAspect()) {}

  [[nodiscard]] HWY_INLINE Float shift(Float inverseDepth) const {
    const Float exact = fma(perInverseDepth, inverseDepth, atInfinity);
    return select(abs(exact) < Projection::kInFocus, Float(0.0F), exact);
  }
  [[nodiscard]] HWY_INLINE ScreenPoint move(const ScreenPoint& p, Float by) const {
    return {fma(u, by, p.x), fma(v, by, p.y), p.inverseDepth};
  }
  [[nodiscard]] HWY_INLINE ScreenPoint see(const Float3& p) const {
    ScreenPoint sharp = throughPinhole(p);
    return move(sharp, shift(sharp.inverseDepth));
  }

  Float perInverseDepth, atInfinity, u, v;
};

/// A vertex nearer than this is clipped, or may be seen too far away for 32 bits. Its quads take the wide path.
HWY_INLINE float leastSafeDepth(const Grid& grid, const Projection& projection) {
  const float reach = grid.reach - projection.shiftPerInverseDepth() * std::max(projection.lensAspect(), 1.0F);
  return std::max(projection.nearClip(), reach * 0x1p-29F);
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
