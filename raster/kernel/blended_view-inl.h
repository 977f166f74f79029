// Where a vertex is seen at one tuple, if its blur lies between two levels of the pattern.
#if defined(OLEMA_RASTER_BLENDED_VIEW_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_BLENDED_VIEW_INL_H
#undef OLEMA_RASTER_BLENDED_VIEW_INL_H
#else
#define OLEMA_RASTER_BLENDED_VIEW_INL_H
#endif

#include "raster/kernel/lanes-inl.h"
#include "raster/kernel/position-inl.h"
#include "raster/rasterizer.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// A vertex goes over from a tuple's parent to the tuple itself as the views that it needs double. At once, it would
/// fold the surface. Its place depends on nothing else in its grid.
class BlendedView {
 public:
  /// `index` is on the finest level that the grid needs.
  HWY_INLINE BlendedView(const Grid& grid, const RasterSetup& setup, int stratum, int index)
      : grid_(grid),
        setup_(setup),
        stratum_(stratum),
        index_(index),
        coarsest_(setup.pattern.levelFor(grid.viewsRange.low / 2)),
        finest_(setup.pattern.levelFor(grid.viewsRange.high)) {}

  /// Otherwise all the grid's vertices are at the tuple itself.
  [[nodiscard]] HWY_INLINE bool blends() const { return coarsest_ < finest_; }
  [[nodiscard]] HWY_INLINE int coarsest() const { return coarsest_; }
  [[nodiscard]] HWY_INLINE const Sample& tupleAt(int level) const {
    return setup_.pattern.tuple(stratum_, index_ >> 2 * (finest_ - level), level);
  }

  /// `placeOf(step, fraction)` gives the vertices in raster space, and `views` is what each needs.
  template <class PlaceOf>
  [[nodiscard]] HWY_INLINE ScreenPoint see(Float views, PlaceOf placeOf) const {
    const auto seeAt = [&](int level) OLEMA_INLINE_LAMBDA {
      const Sample& view = tupleAt(level);
      const MotionStep step(grid_, MotionStep::indexAt(grid_, view.time));
      return Lens(setup_.projection, view.u, view.v).see(placeOf(step, step.fraction(grid_, view.time)));
    };
    ScreenPoint seen = seeAt(coarsest_);
    for (int level = coarsest_ + 1; level <= finest_; ++level) {
      const auto first = float(setup_.pattern.tupleCount(level - 1));
      const Float weight = (views - first) * (1 / first);
      const auto blend = [&](Float from, Float to) OLEMA_INLINE_LAMBDA {
        return select(views > 2 * first, to, select(views > first, lerp(from, to, weight), from));
      };
      ScreenPoint finer = seeAt(level);
      seen = {blend(seen.x, finer.x), blend(seen.y, finer.y), blend(seen.inverseDepth, finer.inverseDepth)};
    }
    return seen;
  }

 private:
  const Grid& grid_;
  const RasterSetup& setup_;
  int stratum_, index_, coarsest_, finest_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
