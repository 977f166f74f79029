// The kernels of adaptive antialiasing, each against a plain way to the same result.
#include "raster/adaptive/sparse_filter.h"
#include "raster/adaptive/sparse_samples.h"
#include "raster/adaptive/trim.h"
#include "tests/raster/drawing.h"

namespace olema {
namespace {

class Sparse : public SimdTargetTest {};

constexpr Rect kSparsePixels{90, 50, 131, 85};

SampleBuffer bufferOf(const Rect& pixels, int samplesPerPixel) {
  SampleBuffer samples(pixels.width(), pixels.height(), samplesPerPixel, kFarClip);
  samples.moveTo(pixels);
  return samples;
}

/// Linear in colour and inverse depth, so nothing in it is important.
SampleBuffer rampsRound(const Rect& pixels) {
  SampleBuffer base = bufferOf(pixels.grown(1), 1);
  forEachSample(base.pixels(), 1, [&](int x, int y, int /*stratum*/) {
    base.data()[base.indexOf(x, y, 0)] = {float(x) / 64, float(y) / 64, 0.5F, float(x + y) / 1024};
  });
  return base;
}

/// With an outline in about one pixel of `oneIn`.
ImportanceMap scatteredMap(const SampleBuffer& base, int oneIn) {
  ImportanceMap map;
  map.reset(base.pixels().grown(-1), 1000);
  Random random(1);
  forEachSample(map.pixels(), 1, [&](int x, int y, int /*stratum*/) {
    if (random.below(oneIn) == 0) map.mark({{x, y, x + 1, y + 1}, 1});
  });
  map.finish(base);
  return map;
}

TEST_P(Sparse, TheMapHoldsBendsAndOutlinesThatShow) {
  SampleBuffer base = rampsRound(kSparsePixels);
  base.data()[base.indexOf(100, 60, 0)].b = 1;
  base.data()[base.indexOf(kSparsePixels.x1, 70, 0)].inverseDepth *= 2;
  ImportanceMap map;
  map.reset(kSparsePixels, 1000);
  map.mark({{80, 84, 92, 99}, 1});
  map.mark({kSparsePixels, 40});
  map.finish(base);
  const std::vector<Imath::V2i> expected{{100, 59}, {99, 60},  {100, 60}, {101, 60},
                                         {100, 61}, {130, 70}, {90, 84},  {91, 84}};
  EXPECT_TRUE(std::ranges::equal(map.list(), expected));
  EXPECT_EQ(map.countIn(kSparsePixels.grown(5)), 8);
  EXPECT_EQ(map.countIn({100, 60, 131, 84}), 4);
}

TEST_P(Sparse, TrimmingDropsMostQuadsAndNoImportantSample) {
  const RasterSetup setup{projectionWith(0), SamplePattern({})};
  const ImportanceMap map = scatteredMap(rampsRound(kSparsePixels), 40);
  for (const bool triangles : {false, true}) {
    const Sheet sheet{{80, 30}, 1.1F, 0.3F, 8, 0.4F, 0.01F};
    const Grids grids = quarters(sheet, 30, 1, setup.projection, triangles);
    const Drawing whole = draw("stamp", grids, setup, kSparsePixels);
    for (const auto& grid : grids) trimToImportant(*grid, map, setup.projection);
    const Drawing trimmed = draw("stamp", grids, setup, kSparsePixels);

    EXPECT_GT(trimmed.hits, 0);
    EXPECT_LT(trimmed.hits, whole.hits / 4);
    size_t index = 0;
    forEachSample(kSparsePixels, 16, [&](int x, int y, int /*stratum*/) {
      const size_t i = index++;
      ASSERT_TRUE(!map.has(x, y) || trimmed.samples[i].inverseDepth == whole.samples[i].inverseDepth) << x << ", " << y;
    });
  }
}

TEST_P(Sparse, TheFilterGivesWhatFilledSamplesWould) {
  const SampleBuffer base = rampsRound(kSparsePixels);
  const ImportanceMap map = scatteredMap(base, 5);
  for (const auto type : {PixelFilter::Type::kBox, PixelFilter::Type::kGaussian, PixelFilter::Type::kMitchell}) {
    for (const int side : {1, 3, 8}) {
      SampleBuffer samples = bufferOf(kSparsePixels, side * side);
      Random random(side);
      forEachSample(kSparsePixels, side * side, [&](int x, int y, int stratum) {
        const float color = map.has(x, y) ? random.uniform() : NAN;
        samples.data()[samples.indexOf(x, y, stratum)] = {color, color / 2, color / 4, random.between(-1, 1)};
      });
      const Filter filter(PixelFilter::ofType(type), side);
      std::vector<Rgba> sparse(kSparsePixels.grown(-filter.margin()).area()), filled(sparse.size());
      resolveSparse(filter, samples, base, map, sparse);
      SparseSamples(samples, base, map).fillIn();
      filter.resolve(samples, filled);
      for (size_t i = 0; i < sparse.size(); ++i) {
        for (float Rgba::*channel : {&Rgba::r, &Rgba::g, &Rgba::b, &Rgba::a}) {
          ASSERT_NEAR(sparse[i].*channel, filled[i].*channel, 1e-5) << int(type) << ", side " << side;
        }
      }
    }
  }
}

TEST_P(Sparse, BoxesOfCentresMissNoneOnTheirBorders) {
  const RasterSetup setup{projectionWith(0), SamplePattern::centres()};
  // The first has every vertex on a centre.
  for (const Sheet& sheet : {Sheet{{80.5F, 40.5F}, 1, 0}, Sheet{{95, 45}, 0.6F, 0.3F, 8, 0.4F}}) {
    const Grids grids = quarters(sheet, 30, 1, setup.projection);
    const Drawing expected = draw("stamp", grids, setup, kSparsePixels);
    EXPECT_GT(countCovered(expected), 500);
    for (const char* name : {"lockstep", "repack"}) {
      EXPECT_EQ(countUnequal(draw(name, grids, setup, kSparsePixels), expected), 0) << name;
    }
  }
}

OLEMA_ON_EVERY_TARGET(Sparse);

}  // namespace
}  // namespace olema
