// The trends that caches and tiles must show, whatever the scene.
#include "app/report/study/shading_study.h"

#include <gtest/gtest.h>

namespace olema {
namespace {

class ShadingStudy : public testing::TestWithParam<const char*> {
 protected:
  static constexpr int kBlur = ShadingStudyPlan::kModerateBlur, kSize = ShadingStudyPlan::kUsualCacheSize;

  static double measured(const char* list, const char* key, Json wanted) {
    static const Json kFigures =
        runShadingExperiments({.frameSide = 48, .samples = {4, 36}, .blurAreas = {0, kBlur}, .cacheSizes = {4, kSize}});
    wanted["blur"] = GetParam();
    for (const Json& row : kFigures[list]) {
      Json changed = row;
      changed.update(wanted);
      if (changed == row) return row[key];
    }
    throw std::out_of_range(wanted.dump());
  }
  static double rate(const char* cache, int size, int blurArea) {
    return measured("shading_rate", "rate",
                    {{"cache", cache}, {"cache_size", size}, {"blur_area", blurArea}, {"samples", 36}});
  }
  static double spread(int samples, int blurArea) {
    return measured("bin_spread", "spread", {{"blur_area", blurArea}, {"samples", samples}});
  }
};

TEST_P(ShadingStudy, AGlobalCacheShadesAboutOnceAPixelUnderBlur) {
  EXPECT_GT(rate("global", kSize, 0), 0.8);
  EXPECT_LT(rate("global", kSize, kBlur), 2 * rate("global", kSize, 0));
}

TEST_P(ShadingStudy, TilesAndSmallCachesShadeMore) {
  EXPECT_GT(rate("tile", kSize, kBlur), rate("global", kSize, kBlur));
  EXPECT_GT(rate("tile", kSize, kBlur), rate("tile", kSize, 0));
  EXPECT_GT(rate("global", 4, kBlur), 2 * rate("global", kSize, kBlur));
  EXPECT_LE(rate("global", 4, kBlur), 36);
}

TEST_P(ShadingStudy, BinSpreadGrowsWithBlurAndSamples) {
  EXPECT_GE(spread(4, 0), 1);
  EXPECT_GT(spread(36, kBlur), spread(36, 0));
  EXPECT_GT(spread(36, kBlur), spread(4, kBlur));
}

INSTANTIATE_TEST_SUITE_P(Blurs, ShadingStudy, testing::Values("defocus", "motion"));

}  // namespace
}  // namespace olema
