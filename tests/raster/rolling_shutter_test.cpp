// The 5D kernels under a rolling shutter, on both sides of the speed at which vertices outrun it.
#include "tests/raster/drawing.h"

namespace olema {
namespace {

constexpr Rect kScannedPixels{311, 247, 335, 269};
/// Each row is exposed for 1/50 of the span.
constexpr float kRolling = 0.98F;
/// Of the scan's. At 1, the whole of a sheet's path is seen.
constexpr std::array kSpeeds{-3.0F, 0.05F, 0.6F, 1.0F, 2.5F};

struct ScanCase {
  float rolling = kRolling, defocus = 0;
  int keyCount = 2;
  Rect pixels = kScannedPixels;
};
const std::array kCases{ScanCase{}, ScanCase{-kRolling, 4, 2}, ScanCase{kRolling, 4, 9},
                        ScanCase{kRolling, 2, 3, {850, 530, 874, 552}}, ScanCase{-kRolling, 0, 4, {0, -9, 24, 13}}};

/// A sheet that is about `pixels`, and at their share of the span, follows the scan at the share `speed` of its pace.
/// Each row of the sheet is faster than the last by `spread`.
Surface chasing(const ScanCase& given, const Projection& projection, int quads, float side, float speed,
                float spread = 0) {
  const Rect& pixels = given.pixels;
  const Interval fractions = projection.shutterFractionsOf(pixels);
  const Vec2f middle = Vec2f(pixels.x0 + pixels.x1, pixels.y0 + pixels.y1) / 2;
  const Sheet sheet{middle - Vec2f(0.66F, 1.25F) * side * float(quads) / 2, side, 0.3F, 8, 0.15F};
  return [=, now = (fractions.low + fractions.high) / 2](int column, int row, float time) {
    const float pace = (speed + spread * (float(row) - float(quads) / 2)) * kFrameHeight / given.rolling;
    const float since = time - now;
    const Vec3f path(300 * since + 10 * since * since, pace * since, 0);
    return sheet(column, row, 0) * (1 + 0.04F * since) + path * (kSubpixels * sheet.depth);
  };
}

/// Returns the drawing that all kernels, targets and ways of tiling agree on.
Drawing drawInEveryWay(const Grids& grids, const RasterSetup& setup, const Rect& pixels) {
  Drawing first = draw("interval", grids, setup, pixels);
  const auto expectSame = [&](const Drawing& got) {
    EXPECT_EQ(countUnequal(got, first), 0);
    EXPECT_EQ(got.hits, first.hits);
  };
  onEveryKernelAndTarget({"interval", "interleave"},
                         [&](const std::string& name) { expectSame(draw(name, grids, setup, pixels)); });
  for (const char* name : {"interval", "auto"}) {
    expectSame(draw(name, grids, setup, pixels, cutIntoTiles(pixels, 13, 7)));
  }
  return first;
}

template <class Check>
void forEachCase(Check check) {
  for (const ScanCase& given : kCases) {
    SCOPED_TRACE(testing::Message() << "case " << &given - kCases.data());
    check(given,
          RasterSetup{projectionWith(given.defocus, given.rolling), SamplePattern({.samples = 4}), false, false});
  }
}

TEST(RollingShutter, EachSampleSeesWhatARayOfItsRowsMomentDoes) {
  forEachCase([](const ScanCase& given, const RasterSetup& setup) {
    for (const float speed : kSpeeds) {
      SCOPED_TRACE(testing::Message() << "speed " << speed);
      Grids grids;
      const Surface surface = chasing(given, setup.projection, 8, 2.5F, speed);
      grids.push_back(GridBuilder(given.keyCount).add(8, 8, surface).finish(setup.projection));
      EXPECT_EQ(grids[0]->outrunning, speed < 1 ? 0 : 81);
      const Drawing wanted = castRays(grids, setup, given.pixels), got = drawInEveryWay(grids, setup, given.pixels);
      ASSERT_GT(countCovered(wanted), 150);
      // The delay stops changing at the frame's edge, and a quad that is placed once cannot bend there.
      if (given.pixels.y0 > 0 || speed >= 1) EXPECT_LE(countUnlike(got, wanted, 0.03F), 8);
      EXPECT_NEAR(countCovered(got), countCovered(wanted), 8);
    }
  });
}

TEST(RollingShutter, ASurfaceHitsEachSampleOnceWhereSomeOfItOutrunsTheScan) {
  forEachCase([](const ScanCase& given, const RasterSetup& setup) {
    // At 70 pixels, quads take the wide path.
    for (const float side : {4.0F, 70.0F}) {
      const Surface surface = chasing(given, setup.projection, 30, side, 0.72F, 0.004F);
      const Grids grids = quarters(surface, 15, given.keyCount, setup.projection);
      ASSERT_LT(grids[0]->outrunning, grids[3]->outrunning);
      const Drawing drawing = drawInEveryWay(grids, setup, given.pixels);
      EXPECT_EQ(countCovered(drawing), drawing.samples.size()) << side;
      EXPECT_EQ(drawing.hits, drawing.samples.size()) << side;
    }
  });
}

TEST(RollingShutter, LargeQuadsThatItOvertakesMatchRays) {
  forEachCase([](const ScanCase& given, const RasterSetup& setup) {
    if (given.pixels.y0 < 0) return;
    Grids grids;
    const Surface surface = chasing(given, setup.projection, 2, 80, 0.2F);
    grids.push_back(GridBuilder(given.keyCount).add(2, 2, surface).finish(setup.projection));
    EXPECT_EQ(countUnlike(drawInEveryWay(grids, setup, given.pixels), castRays(grids, setup, given.pixels), 0.05F), 0);
  });
}

TEST(RollingShutter, AFloorThatPassesTheEyeMatchesRays) {
  constexpr Rect kView{kFrameWidth / 2 - 16, kFrameHeight / 2 - 8, kFrameWidth / 2 + 16, kFrameHeight / 2 + 20};
  const RasterSetup setup{projectionWith(0.3F, kRolling), SamplePattern({.samples = 4})};
  const auto floor = [&](int column, int row, float time) {
    const float z = 3 - 0.6F * float(row) - 1.5F * time;
    return Vec3f((float(column) - 1.4F) * 5 + z, 4 - 2 * z + float(column), 0) * float(kSubpixels) + Vec3f(0, 0, z);
  };
  Grids grids;
  grids.push_back(GridBuilder(3).add(3, 7, floor).finish(setup.projection));
  grids[0]->colors.fill({1, 0, 0, 1});
  const Drawing wanted = castRays(grids, setup, kView);
  ASSERT_GT(countCovered(wanted), 200);
  EXPECT_LE(countUnlike(drawInEveryWay(grids, setup, kView), wanted, 0.01F), 4);
}

TEST(RollingShutter, AListGetsEachHitOnce) {
  const ScanCase given{.defocus = 2, .keyCount = 5};
  const RasterSetup setup{projectionWith(given.defocus, given.rolling), SamplePattern({.samples = 4})};
  for (const float side : {4.0F, 70.0F}) {
    for (const char* name : {"interval", "interleave"}) {
      SampleBuffer samples = bufferFor(kScannedPixels, setup);
      std::vector<ListedHit> list;
      Counters counters;
      const Surface surface = chasing(given, setup.projection, 30, side, 0.72F, 0.004F);
      for (const auto& grid : quarters(surface, 15, given.keyCount, setup.projection)) {
        makeNamed(name, setup)->draw(*grid, {samples, kScannedPixels, &list}, counters);
      }
      std::ranges::sort(list, {}, &ListedHit::sample);
      EXPECT_EQ(list.size(), 4 * kScannedPixels.area());
      EXPECT_TRUE(std::ranges::adjacent_find(list, {}, &ListedHit::sample) == list.end());
    }
  }
}

TEST(RollingShutter, AGridsBoundIsThatOfItsOwnRowsExposure) {
  const Projection projection = projectionWith(0, kRolling);
  const auto grid = GridBuilder(2).add(8, 8, chasing({}, projection, 8, 1, 0.05F)).finish(projection);
  EXPECT_LT(grid->bound.pixels.width(), 30);
  EXPECT_LT(grid->motionPixels, 10);
}

}  // namespace
}  // namespace olema
