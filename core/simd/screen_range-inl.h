// Bounds points of raster space on the screen.
#if defined(OLEMA_CORE_SCREEN_RANGE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_CORE_SCREEN_RANGE_INL_H
#undef OLEMA_CORE_SCREEN_RANGE_INL_H
#else
#define OLEMA_CORE_SCREEN_RANGE_INL_H
#endif

#include "core/projection.h"
#include "core/simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// The points that the lanes have seen, and all that lie between them.
struct ScreenRange {
  HWY_INLINE explicit ScreenRange(bool warped = true) : isWarped(warped) {}

  HWY_INLINE void include(const Float3& p) {
    const Float inverseDepth = 1.0F / p.z;
    seenX.include(p.x * inverseDepth);
    seenY.include(p.y * inverseDepth);
    x.include(p.x);
    y.include(p.y);
    z.include(p.z);
  }

  [[nodiscard]] HWY_INLINE ScreenBound bound(const Projection& projection) const {
    const Interval depth = z.overLanes();
    if (!isWarped && !projection.warp().isIdentity()) {
      return projection.boundUnwarped(x.overLanes(), y.overLanes(), depth, seenX.overLanes(), seenY.overLanes());
    }
    return depth.low >= projection.nearClip() ? projection.boundProjected(seenX.overLanes(), seenY.overLanes(), depth)
                                              : projection.boundHomogeneous(x.overLanes(), y.overLanes(), depth);
  }

  bool isWarped;  ///< As a grid's vertices are.
  Range x, y, z;
  Range seenX, seenY;  ///< Through a pinhole.
};

/// Under a rolling shutter only the rows of a bound can see what it holds, and only at their own times, over which the
/// bound is smaller. `include(range, step, fraction)` adds all the points as they are that far through a step.
template <class Include>
HWY_INLINE ScreenBound narrowToItsRows(const ScreenRange& whole, const Projection& projection, int steps,
                                       Include include) {
  ScreenBound bound = whole.bound(projection);
  constexpr float kWorthwhile = 0.8F;
  for (float covered = 1; !bound.pixels.empty();) {
    const Interval fractions = projection.shutterFractionsOf(bound.pixels);
    if (fractions.width() >= covered * kWorthwhile) break;
    covered = fractions.width();
    const auto [first, last] = StepRange::of(fractions, steps);
    ScreenRange range(whole.isWarped);
    include(range, first, fractions.low * float(steps) - float(first));
    for (int step = first; step <= last; ++step) {
      include(range, step, std::min(fractions.high * float(steps) - float(step), 1.0F));
    }
    bound = range.bound(projection);
  }
  return bound;
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
