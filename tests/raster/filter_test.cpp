#include "raster/film/filter.h"

#include "tests/raster/drawing.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

class Filters : public SimdTargetTest {};

using Type = PixelFilter::Type;
constexpr Rect kFilteredPixels{-3, 20, 18, 26};

std::vector<PixelFilter> allFilters() {
  std::vector<PixelFilter> filters{
      {Type::kBox, 2.5F}, {Type::kGaussian, 0.3F}, {Type::kMitchell, PixelFilter::kMaxWidth}};
  for (int type = 0; type <= int(Type::kBlackmanHarris); ++type) filters.push_back(PixelFilter::ofType(Type(type)));
  return filters;
}

/// Filters a picture that is given at the middles of the cells. A sample without inverse depth stays empty.
template <class Picture>
std::vector<Rgba> filtered(const PixelFilter& settings, int side, Picture picture,
                           const Rect& pixels = kFilteredPixels) {
  const Filter filter(settings, side);
  const Rect all = pixels.grown(filter.margin());
  SampleBuffer samples(all.width() + 3, all.height(), side * side, kFarClip);
  samples.moveTo(all);
  const Drawing empty = drawingOf(samples);
  forEachSample(all, side * side, [&](int x, int y, int stratum) {
    const Vec2f cell(Imath::V2i(stratum % side, stratum / side));
    const StoredSample sample = picture(Vec2f(x, y) + (cell + Vec2f(0.5F)) / float(side));
    if (sample.inverseDepth > 0) samples.data()[samples.indexOf(x, y, stratum)] = sample;
  });
  std::vector<Rgba> result(pixels.area());
  filter.resolve(samples, result);
  EXPECT_EQ(countUnequal(drawingOf(samples), empty), 0) << "the buffer must be left empty";
  return result;
}

StoredSample speckles(const Vec2f& at) {
  Random random(uint64_t(int64_t(at.x * 64) * 9973 + int64_t(at.y * 64)));
  return {random.uniform(), random.uniform(), random.uniform(), float(random.below(3))};
}

TEST_P(Filters, KeepAFlatColorAndFullCoverage) {
  for (const PixelFilter& filter : allFilters()) {
    for (const int side : {1, 3, 4}) {
      for (const Rgba& pixel : filtered(filter, side, [](const Vec2f&) { return StoredSample{0.25F, 2, 1024, 1}; })) {
        ASSERT_EQ(pixel, (Rgba{0.25F, 2, 1024, 1})) << int(filter.type) << ", side " << side;
      }
    }
  }
}

TEST_P(Filters, AreCentredOnThePixel) {
  for (const PixelFilter& filter : allFilters()) {
    for (const int side : {1, 2, 5}) {
      const auto ramps = filtered(filter, side, [](const Vec2f& at) { return StoredSample{at.x, at.y, 0, 1}; });
      forEachSample(kFilteredPixels, 1, [&](int x, int y, int /*stratum*/) {
        const Rgba& pixel = ramps[(y - kFilteredPixels.y0) * kFilteredPixels.width() + x - kFilteredPixels.x0];
        ASSERT_NEAR(pixel.r, x + 0.5, 1e-4);
        ASSERT_NEAR(pixel.g, y + 0.5, 1e-4);
      });
    }
  }
}

TEST_P(Filters, HaveTheVarianceOfTheirShapes) {
  const auto variance = [](Type type) {
    const auto squares = [](const Vec2f& at) {
      return StoredSample{std::pow(at.x - 0.5F, 2.0F), std::pow(at.y - 0.5F, 2.0F), 0, 1};
    };
    const Rgba pixel = filtered(PixelFilter::ofType(type), 32, squares, {0, 0, 1, 1})[0];
    EXPECT_NEAR(pixel.r, pixel.g, 1e-5);
    return pixel.r;
  };
  // The integrals of x * x under each shape, in pixels.
  EXPECT_NEAR(variance(Type::kBox), 1.0 / 12, 5e-4);
  EXPECT_NEAR(variance(Type::kTriangle), 1.0 / 6, 5e-4);
  EXPECT_NEAR(variance(Type::kGaussian), 0.1525, 5e-4);
  EXPECT_NEAR(variance(Type::kMitchell), 1.0 / 9, 5e-4);
  EXPECT_NEAR(variance(Type::kCatmullRom), 0, 5e-4);
  EXPECT_NEAR(variance(Type::kBlackmanHarris), 0.1727, 5e-4);
}

TEST_P(Filters, AreClearWhereNothingIsHit) {
  const auto leftQuarter = [](const Vec2f& at) { return StoredSample{1, 0, 0, at.x < 0.25F ? 1.0F : 0.0F}; };
  const auto pixels = filtered(PixelFilter::ofType(Type::kBox), 4, leftQuarter, {-1, 0, 2, 1});
  EXPECT_EQ(pixels, (std::vector<Rgba>{{1, 0, 0, 1}, {0.25F, 0, 0, 0.25F}, {0, 0, 0, 0}}));
}

TEST_P(Filters, GiveTheSameBitsForAnyRegionAndTarget) {
  for (const PixelFilter& filter : allFilters()) {
    for (const int side : {3, 4}) {
      useSimdTarget(availableSimdTargets().front());
      const std::vector<Rgba> whole = filtered(filter, side, speckles);
      useSimdTarget(GetParam());
      const auto part =
          filtered(filter, side, speckles,
                   {kFilteredPixels.x0 + 7, kFilteredPixels.y1 - 1, kFilteredPixels.x1, kFilteredPixels.y1});
      EXPECT_TRUE(std::equal(part.rbegin(), part.rend(), whole.rbegin())) << int(filter.type);
    }
  }
}

OLEMA_ON_EVERY_TARGET(Filters);

}  // namespace
}  // namespace olema
