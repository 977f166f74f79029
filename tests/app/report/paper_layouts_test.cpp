#include "app/report/study/paper_layouts.h"

#include "tests/raster/drawing.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

using PaperLayouts = SimdTargetTest;

TEST_P(PaperLayouts, LeaveTheBitsThatTheRenderersKernelsLeave) {
  constexpr Rect kPixels{290, 230, 360, 300};
  for (const auto& [samples, tile, keyCount, defocus] :
       {std::array{16, 2, 2, 3}, {9, 4, 1, 2}, {4, 1, 2, 0}, {1, 8, 1, 0}}) {
    const RasterSetup setup{projectionWith(float(defocus)), SamplePattern({.samples = samples, .tile = tile}), false,
                            false};
    const Sheet crumpled{.corner = {318, 252}, .quadSide = 2, .roughness = 0.9F, .relief = 1, .motion = {9, -4}};
    Grids grids;
    grids.push_back(GridBuilder(keyCount).add(6, 7, crumpled).add(3, 3, crumpled, true).finish(setup.projection));
    const Drawing wanted = draw("interval", grids, setup, kPixels);
    ASSERT_GT(countCovered(wanted), 0);

    for (const auto make : {makeIntervalAcrossStrata, makeInterleaveAcrossTuples}) {
      SampleBuffer buffer = bufferFor(kPixels, setup);
      Counters counters;
      make(setup)->draw(*grids[0], {buffer, kPixels}, counters);
      EXPECT_EQ(counters.sampleHits, wanted.hits) << samples << " samples";
      EXPECT_EQ(countUnequal(drawingOf(buffer), wanted), 0) << samples << " samples";
    }
  }
}

OLEMA_ON_EVERY_TARGET(PaperLayouts);

}  // namespace
}  // namespace olema
