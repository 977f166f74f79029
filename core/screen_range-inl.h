// Bounds points of raster space on the screen.
#if defined(OLEMA_CORE_SCREEN_RANGE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_CORE_SCREEN_RANGE_INL_H
#undef OLEMA_CORE_SCREEN_RANGE_INL_H
#else
#define OLEMA_CORE_SCREEN_RANGE_INL_H
#endif

#include "core/projection.h"
#include "core/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// The points that the lanes have seen, and all that lie between them.
struct ScreenRange {
  /// An implicit constructor would not be compiled for the target.
  HWY_INLINE ScreenRange() {}

  HWY_INLINE void include(const Float3& p) {
    const Float nearness = 1.0F / p.z;
    seenX.include(p.x * nearness);
    seenY.include(p.y * nearness);
    x.include(p.x);
    y.include(p.y);
    z.include(p.z);
  }

  [[nodiscard]] HWY_INLINE ScreenBound bound(const Projection& projection) const {
    const Interval depth = z.overLanes();
    if (projection.isParallel()) return projection.boundParallel(x.overLanes(), y.overLanes(), depth);
    return depth.low >= projection.nearClip() ? projection.boundProjected(seenX.overLanes(), seenY.overLanes(), depth)
                                              : projection.boundHomogeneous(x.overLanes(), y.overLanes(), depth);
  }

  Range x, y, z;
  Range seenX, seenY;  ///< Through a pinhole.
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
