#include "raster/film/hierarchical_z.h"
#include "raster/no_motion.h"

#include "tests/raster/fixtures.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

class HierarchicalZTest : public SimdTargetTest {};

constexpr Rect kOccludedPixels{-9, 30, 34, 61};

bool allNearerThan(float depth, const SampleBuffer& samples, const Rect& pixels) {
  bool nearer = true;
  forEachSample(pixels.clippedTo(kOccludedPixels), samples.samplesPerPixel(), [&](int x, int y, int stratum) {
    nearer = nearer && samples.data()[samples.indexOf(x, y, stratum)].inverseDepth > 1 / depth;
  });
  return nearer;
}

Rect randomRect(Random& random, int maxSide) {
  const int x = kOccludedPixels.x0 - 4 + random.below(kOccludedPixels.width() + 4),
            y = kOccludedPixels.y0 - 4 + random.below(kOccludedPixels.height() + 4);
  return {x, y, x + 1 + random.below(maxSide), y + 1 + random.below(maxSide)};
}

/// Brings a rectangle's samples nearer, but for a rare pinhole.
void paint(SampleBuffer& samples, Random& random) {
  const float inverseDepth = 1 / random.between(1, 10);
  forEachSample(randomRect(random, 30).clippedTo(kOccludedPixels), samples.samplesPerPixel(),
                [&](int x, int y, int stratum) {
                  float& stored = samples.data()[samples.indexOf(x, y, stratum)].inverseDepth;
                  if (random.below(2000) > 0) stored = std::max(stored, inverseDepth);
                });
}

TEST_P(HierarchicalZTest, HideNothingThatShowsAndAllThatIsWellCovered) {
  Random random(3);
  HierarchicalZ occlusion;
  for (const int samplesPerPixel : {1, 9, 16}) {
    SampleBuffer samples = bufferFor(kOccludedPixels, {projectionWith(0), SamplePattern({.samples = samplesPerPixel})});
    occlusion.reset(samples);
    int hidden = 0, shown = 0;
    for (int i = 0; i < 2000; ++i) {
      if (i % 40 == 0) paint(samples, random);
      const ScreenBound bound{randomRect(random, 12), random.between(1, 12)};
      if (occlusion.hides(bound)) {
        ++hidden;
        ASSERT_TRUE(allNearerThan(bound.nearest, samples, bound.pixels));
      } else {
        ++shown;
        ASSERT_FALSE(allNearerThan(bound.nearest * 0.999F, samples, bound.pixels.grown(3)));
      }
    }
    EXPECT_GT(std::min(hidden, shown), 300);
  }
}

TEST_P(HierarchicalZTest, LeaveEqualDepthsToTheDepthTest) {
  const RasterSetup setup{projectionWith(0), SamplePattern({})};
  const auto wall = GridBuilder(1)
                        .add(9, 9, Sheet{.corner = {-30, 5}, .quadSide = 10, .angle = 0, .depth = 7})
                        .finish(setup.projection);
  SampleBuffer samples = bufferFor(kOccludedPixels, setup);
  HierarchicalZ occlusion;
  occlusion.reset(samples);
  Counters counters;
  makeStampRasterizer(setup)->draw(*wall, {samples, kOccludedPixels}, counters);
  EXPECT_FALSE(occlusion.hides(wall->bound));
  EXPECT_TRUE(occlusion.hides({wall->bound.pixels, 7.001F}));
}

OLEMA_ON_EVERY_TARGET(HierarchicalZTest);

}  // namespace
}  // namespace olema
