// Where a vertex is seen at a time and through a point of the lens. Every kernel uses this one formula, so a vertex
// snaps alike in all of them, and in both of the grids that share it.
#if defined(OLEMA_RASTER_POSITION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_POSITION_INL_H
#undef OLEMA_RASTER_POSITION_INL_H
#else
#define OLEMA_RASTER_POSITION_INL_H
#endif

#include "raster/kernel/lanes-inl.h"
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

/// A vertex in each lane.
struct VertexLanes {
  [[nodiscard]] HWY_INLINE Float3 atKey(int key) const { return load(grid.keys[key], first); }
  [[nodiscard]] HWY_INLINE Float3 at(const MotionStep& step, Float fraction) const { return step.at(first, fraction); }
  [[nodiscard]] HWY_INLINE Float read(const Column& column) const { return load(&column[first]); }
  [[nodiscard]] HWY_INLINE Mask outruns() const { return load(&grid.outruns[first]) < 0; }

  const Grid& grid;
  int first;
};

/// The same vertex in every lane.
struct OneVertex {
  [[nodiscard]] HWY_INLINE Float3 atKey(int key) const {
    return {grid.keys[key][0][index], grid.keys[key][1][index], grid.keys[key][2][index]};
  }
  [[nodiscard]] HWY_INLINE Float3 at(const MotionStep& step, Float fraction) const {
    const auto coordinate = [&](int axis) { return lerp(step.from[axis][index], step.to[axis][index], fraction); };
    return {coordinate(0), coordinate(1), coordinate(2)};
  }
  [[nodiscard]] HWY_INLINE Float read(const Column& column) const { return column[index]; }
  [[nodiscard]] HWY_INLINE Mask outruns() const { return Int(grid.outruns[index]) < 0; }

  const Grid& grid;
  int index;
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
