// No cracks, no double hits, and no dependence on how the work is divided or ordered.
#include <thread>

#include "raster/auto.h"
#include "tests/raster/drawing.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

class Exactness : public SimdTargetTest {};

constexpr Rect kPixels{90, 50, 131, 85};

template <class Check>
void withAndWithoutBlur(Check check) {
  for (const bool blurred : {false, true}) {
    SCOPED_TRACE(blurred ? "blurred" : "sharp");
    check(RasterSetup{projectionWith(blurred ? 3 : 0), SamplePattern({}), false, false}, blurred ? 3 : 1);
  }
}

void expectEachSampleHitOnce(const Grids& grids, const RasterSetup& setup, const Rect& pixels) {
  for (const std::string& name : rasterizersFor(grids, setup)) {
    const Drawing drawing = draw(name, grids, setup, pixels);
    EXPECT_EQ(countCovered(drawing), drawing.samples.size()) << name;
    EXPECT_EQ(drawing.hits, drawing.samples.size()) << name;
  }
}

TEST_P(Exactness, ASurfaceHitsEachSampleOnce) {
  withAndWithoutBlur([](const RasterSetup& setup, int keyCount) {
    // At 50 pixels, some quads take the wide path and their neighbours do not.
    for (const float side : {1.0F, 4.0F, 50.0F}) {
      const Sheet sheet{Vec2f(110, 67) - Vec2f(19.8F, 37.5F) * side, side, 0.3F, 8, 0.2F, 0.01F, {6, 3}, 4};
      const Rect pixels = side == 1 ? Rect{98, 55, 122, 79} : kPixels;
      for (const bool triangles : {false, true}) {
        expectEachSampleHitOnce(quarters(sheet, 30, keyCount, setup.projection, triangles), setup, pixels);
      }
    }
  });
}

TEST_P(Exactness, SamplesOnEdgesAndVerticesAreHitOnce) {
  const RasterSetup setup{projectionWith(0), SamplePattern({.permute = false})};
  for (int stratum = 0; stratum < 16; stratum += 5) {
    // The pattern repeats with its tiles, so each vertex is a sample. The last row and column are collapsed.
    const Sample& sample = setup.pattern.at(80, 40, stratum);
    const auto lattice = [&](int column, int row, float /*time*/) {
      const Vec2f pixel(80 + 4 * (row - (row > 7)), 40 + 4 * (column - (column > 9)));
      return seenAt(pixel + Vec2f(sample.x, sample.y) / kSubpixels, 2);
    };
    expectEachSampleHitOnce(quarters(lattice, 10, 1, setup.projection), setup, kPixels);
  }
}

TEST_P(Exactness, AVertexThatIsNotANumberLosesOnlyItsOwnQuads) {
  withAndWithoutBlur([](const RasterSetup& setup, int keyCount) {
    const Sheet sheet{.corner = {104, 52}, .quadSide = 3, .motion = {4, 0}};
    const auto broken = [&](int column, int row, float time) {
      return sheet(column, row, time) * (row == 7 ? NAN : 1);
    };
    Grids whole, part;
    whole.push_back(GridBuilder(keyCount).add(7, 7, broken).finish(setup.projection));
    part.push_back(GridBuilder(keyCount).add(7, 6, sheet).finish(setup.projection));
    for (const std::string& name : rasterizersFor(whole, setup)) {
      EXPECT_EQ(countUnequal(draw(name, whole, setup, kPixels), draw(name, part, setup, kPixels)), 0) << name;
    }
  });
}

/// Rough layers that cut through each other, hide each other, and in one case coincide.
Grids layers(int keyCount, const Projection& projection) {
  Grids grids;
  for (const float depth : {6.0F, 6.0F, 6.1F, 9.0F, 12.0F}) {
    const Sheet sheet{{103, 47}, depth > 8 ? 1.0F : 1.8F, 0.4F, depth, 0.4F, 0.2F, {7, 2}, 3};
    grids.push_back(GridBuilder(keyCount, grids.size()).add(17, 15, sheet).finish(projection));
  }
  return grids;
}

TEST_P(Exactness, TheOrderOfGridsChangesNoBit) {
  withAndWithoutBlur([](const RasterSetup& setup, int keyCount) {
    Grids grids = layers(keyCount, setup.projection);
    for (const std::string& name : rasterizersFor(grids, setup)) {
      const Drawing before = draw(name, grids, setup, kPixels);
      std::ranges::reverse(grids);
      EXPECT_EQ(countUnequal(draw(name, grids, setup, kPixels), before), 0) << name;
    }
  });
}

TEST_P(Exactness, TilesChangeNoBitAndNoCount) {
  withAndWithoutBlur([](const RasterSetup& setup, int keyCount) {
    const Grids grids = layers(keyCount, setup.projection);
    for (const std::string& name : rasterizersFor(grids, setup)) {
      const Drawing whole = draw(name, grids, setup, kPixels);
      const Drawing tiled = draw(name, grids, setup, kPixels, cutIntoTiles(kPixels, 13, 11));
      EXPECT_EQ(countUnequal(tiled, whole), 0) << name;
      EXPECT_EQ(tiled.hits, whole.hits) << name;
    }
  });
}

TEST_P(Exactness, ThreadsMayDrawNeighbouringTilesAtOnce) {
  const RasterSetup setup{projectionWith(0), SamplePattern({.samples = 9})};
  const Grids grids = layers(1, setup.projection);
  const auto rasterizer = makeStampRasterizer(setup);
  SampleBuffer samples = bufferFor(kPixels, setup);
  const std::vector<Rect> tiles = cutIntoTiles(kPixels, 3, 7);
  const auto drawEveryOther = [&](size_t first) {
    Counters counters;
    for (size_t i = first; i < tiles.size(); i += 2) {
      for (const auto& grid : grids) rasterizer->draw(*grid, {samples, tiles[i]}, counters);
    }
  };
  std::thread other(drawEveryOther, 1);
  drawEveryOther(0);
  other.join();
  EXPECT_EQ(countUnequal(drawingOf(samples), draw("nomotion", grids, setup, kPixels)), 0);
}

TEST_P(Exactness, CullingHiddenGridsSavesWorkAndChangesNoBit) {
  for (const auto& [name, keys, defocus] : {std::tuple("interleave", 2, 3.0F), {"stamp", 1, 0}}) {
    RasterSetup setup{projectionWith(defocus), SamplePattern({}), false, false};
    Grids grids = layers(keys, setup.projection);
    const Sheet screen{.corner = {85, 40}, .quadSide = 4, .angle = 0, .depth = 7, .motion = {-15, 0}};
    grids.insert(grids.begin(), GridBuilder(keys).add(12, 11, screen).finish(setup.projection));
    const Drawing all = draw(name, grids, setup, kPixels);
    setup.cullHidden = true;
    const Drawing culled = draw(name, grids, setup, kPixels);
    EXPECT_EQ(countUnequal(culled, all), 0) << name;
    EXPECT_LT(culled.hits, all.hits) << name;
  }
}

TEST_P(Exactness, AutoStampsOnlyWhatTheLensDoesNotMove) {
  const RasterSetup setup{projectionWith(3), SamplePattern({})};
  int stamped = 0;
  for (int i = -12; i <= 12; ++i) {
    Grids grids;
    const Sheet sheet{.corner = {100, 55}, .depth = kFocusDepth + 0.01F * float(i), .relief = 0.01F};
    grids.push_back(GridBuilder(1).add(8, 8, sheet).finish(setup.projection));
    stamped += chooseKernel(*grids[0], setup) == AutoChoice::kStamp;
    EXPECT_EQ(countUnequal(draw("auto", grids, setup, kPixels), draw("interleave", grids, setup, kPixels)), 0);
  }
  EXPECT_GT(stamped, 5);
  EXPECT_LT(stamped, 20);
}

TEST(Auto, ChoosesIntervalOnlyForLittleBlurAndManyTuples) {
  const auto choice = [](int tile, float motion) {
    const RasterSetup setup{projectionWith(0), SamplePattern({.tile = tile})};
    const Sheet sheet{.corner = {100, 55}, .motion = {motion, 0}};
    return chooseKernel(*GridBuilder(2).add(15, 15, sheet).finish(setup.projection), setup);
  };
  EXPECT_EQ(choice(8, 2), AutoChoice::kInterval);
  EXPECT_EQ(choice(8, 200), AutoChoice::kInterleave);
  EXPECT_EQ(choice(2, 2), AutoChoice::kInterleave);
}

OLEMA_ON_EVERY_TARGET(Exactness);

}  // namespace
}  // namespace olema
