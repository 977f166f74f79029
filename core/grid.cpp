#include "core/grid.h"

#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/grid.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/screen_range-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// The scan stretches what follows it at this fraction of its speed to four times its height.
constexpr float kFastestOvertaken = 0.75F;
/// Solving for a vertex's time squares its depth.
constexpr float kFarthestOvertaken = 1e15F;

/// Whether the scan gains on vertices throughout a step, through every point of the lens. False for a NaN.
HWY_INLINE Mask isOvertaken(const Float3& from, const Float3& to, float stepsPerSubpixel,
                            const Projection& projection) {
  const Float3 change = to - from;
  const Float nearest = min(from.z, to.z);
  const float lens = std::abs(stepsPerSubpixel * projection.shiftPerInverseDepth()) * projection.lensAspect();
  // The fraction of the scan's speed, times the depth squared.
  const Float speed = (change.y * from.z - from.y * change.z) * stepsPerSubpixel + abs(change.z) * lens;
  return (nearest >= projection.nearClip()) & (max(from.z, to.z) < kFarthestOvertaken) &
         (speed <= nearest * nearest * kFastestOvertaken);
}

void measureAgainstScan(Grid& grid, const ScreenRange& whole, const Projection& projection) {
  const int steps = grid.motionSteps();
  const float stepsPerSubpixel = float(steps) * projection.scan().perSubpixel;
  for (int i = 0; i < grid.vertexCount; i += kLanes) {
    Int outruns = 0;
    for (int step = 0; step < steps; ++step) {
      outruns =
          select(isOvertaken(load(grid.keys[step], i), load(grid.keys[step + 1], i), stepsPerSubpixel, projection),
                 outruns, Int(-1));
    }
    store(outruns, &grid.outruns[i]);
  }
  grid.outrunning = -std::reduce(grid.outruns.begin(), grid.outruns.begin() + grid.vertexCount);
  grid.motionPixels *= projection.scan().exposure;
  grid.bound = narrowToItsRows(whole, projection, steps, [&](ScreenRange& range, int step, float fraction) {
    for (int i = 0; i < grid.vertexCount; i += kLanes) {
      const Float3 start = load(grid.keys[step], i);
      range.include(fma(load(grid.keys[step + 1], i) - start, fraction, start));
    }
  });
}

}  // namespace

/// Copies show in a streak that has less than one for each pixel, and in a disc that has less than one for ten.
void measureBlur(Grid& grid, const Projection& projection) {
  constexpr float kViewsPerArea = 0.33F / (kSubpixels * kSubpixels);
  Range all, lesser;
  for (int i = 0; i < grid.vertexCount; i += kLanes) {
    Float travel = 0.0F, radius = 0.0F, nearest = projection.farClip(), lastX = 0.0F, lastY = 0.0F;
    for (int key = 0; key < grid.keyCount; ++key) {
      const Float3 p = load(grid.keys[key], i);
      const Float aside = max(abs(p.x), abs(p.y)) * (1 / projection.viewRadius());
      const Float perDepth = 1.0F / max(max(p.z, aside), projection.nearClip()), x = p.x * perDepth, y = p.y * perDepth;
      if (key > 0) travel = travel + sqrt((x - lastX) * (x - lastX) + (y - lastY) * (y - lastY));
      radius = max(radius, abs(fma(perDepth, projection.shiftPerInverseDepth(), projection.shiftAtInfinity())));
      nearest = min(nearest, p.z);
      lastX = x;
      lastY = y;
    }
    // What crosses the near plane is drawn a sample at a time, and many views would slow that.
    constexpr float kViewsNearTheEye = 48;
    const Float forMotion = travel * (1.0F / kSubpixels), forDefocus = radius * radius * kViewsPerArea;
    const Mask isMeasured = (nearest > projection.nearClip()) & (forMotion + forDefocus >= 0.0F);
    const ViewBudget& budget = grid.viewBudget;
    const Float fewer = select(isMeasured, min(min(forMotion, forDefocus) * budget.scale, budget.most), 0.0F);
    const Float wanted = select(isMeasured, min(max(forMotion, forDefocus), budget.most), kViewsNearTheEye);
    const Float views = max(max(wanted, fewer), float(grid.slices));
    store(fewer, &grid.lesserViews[i]);
    lesser.include(fewer);
    store(views, &grid.viewsNeeded[i]);
    all.include(views);
  }
  grid.viewsRange = all.overLanes();
  grid.lesserViewsRange = lesser.overLanes();
}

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
  grid.backBias = projection.backBias();
  grid.viewsRange = grid.lesserViewsRange = {};
  if ((grid.keyCount > 1 || projection.hasLens()) && !grid.rolls(projection)) measureBlur(grid, projection);
  grid.outrunning = 0;
  if (grid.rolls(projection)) measureAgainstScan(grid, range, projection);
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(measureGrid);

void measureGrid(Grid& grid, const Projection& projection) { HWY_DYNAMIC_DISPATCH(measureGrid)(grid, projection); }

void warpGrid(Grid& grid, const Warp& warp) {
  grid.unwarpedKeys.clear();
  if (warp.isIdentity()) return;
  grid.unwarpedKeys.assign(grid.keys.begin(), grid.keys.begin() + grid.keyCount);
  for (int key = 0; key < grid.keyCount; ++key) warp.apply(grid.keys[key], grid.vertexCount);
}

}  // namespace olema
#endif
