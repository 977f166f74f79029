#include "core/grid.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/grid.cpp"
#include <hwy/foreach_target.h>

#include "core/screen_range-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

void measureGrid(Grid& grid, const Projection& projection) {
  ScreenRange range;
  for (int key = 0; key < grid.keyCount; ++key) {
    for (Column& column : grid.keys[key]) store(Float(column[grid.vertexCount - 1]), &column[grid.vertexCount]);
    for (int i = 0; i < grid.vertexCount; i += kLanes) range.include(load(grid.keys[key], i));
  }
  grid.bound = range.bound(projection);
  grid.depth = range.z.overLanes();
  grid.reach = std::max(range.x.overLanes().magnitude(), range.y.overLanes().magnitude());

  const auto firstVertex = [&](int key) {
    const Column3& p = grid.keys[key];
    return Vec2f(p[0][0], p[1][0]) / (std::max(p[2][0], projection.nearClip()) * kSubpixels);
  };
  grid.motionPixels = 0;
  for (int key = 1; key < grid.keyCount; ++key) grid.motionPixels += (firstVertex(key) - firstVertex(key - 1)).length();
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(measureGrid);

void measureGrid(Grid& grid, const Projection& projection) { HWY_DYNAMIC_DISPATCH(measureGrid)(grid, projection); }

}  // namespace olema
#endif
