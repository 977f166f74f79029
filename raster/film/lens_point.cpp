#include "raster/film/lens_point.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/film/lens_point.cpp"
#include <hwy/foreach_target.h>

#include "raster/kernel/blended_view-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

Vec2f lensPointOf(const RasterSetup& setup, const Bulb& bulb, int x, int y, int stratum) {
  Grid grid;
  grid.keyCount = 1;
  grid.viewsRange = {bulb.viewsNeeded, bulb.viewsNeeded};
  grid.lesserViewsRange = {bulb.lesserViews, bulb.lesserViews};
  const BlendedView view(grid, setup, stratum, setup.pattern.tileMap(x, y, setup.pattern.levelFor(bulb.viewsNeeded)));
  BlendedView::Tuples tuples = view.blend(bulb.viewsNeeded);
  if (view.turnsLens()) view.turnLens(bulb.lesserViews, tuples.u, tuples.v);
  return {minOfLanes(tuples.u), minOfLanes(tuples.v)};
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(lensPointOf);

Vec2f lensPointOf(const RasterSetup& setup, const Bulb& bulb, int x, int y, int stratum) {
  if (setup.pattern.levelCount() > 1) return HWY_DYNAMIC_DISPATCH(lensPointOf)(setup, bulb, x, y, stratum);
  const Sample& sample = setup.pattern.at(x, y, stratum);
  return {sample.u, sample.v};
}

}  // namespace olema
#endif
