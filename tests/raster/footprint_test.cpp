#include "raster/kernel/footprint.h"

#include <gtest/gtest.h>

#include "tests/raster/fixtures.h"

namespace olema {
namespace {

constexpr Rect kFrame{0, 0, kFrameWidth, kFrameHeight};

TEST(Footprint, HoldsEveryPointOfAHullThroughEveryPointOfTheLens) {
  Random random(1);
  int seen = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const Projection projection = projectionWith(trial % 2 == 0 ? 0 : 20);
    const auto anywhere = [&] {
      return seenAt({random.between(-500, 2200), random.between(-500, 1500)}, random.between(-2, 8));
    };
    // Long and thin, and often across the near plane.
    const Vec3f start = anywhere(), end = anywhere();
    const std::array corners{start, end, end + (anywhere() - end) * 0.01F};
    const Footprint footprint(kFrame, corners, projection, {-1, 0.5F}, {0, 1});
    for (int probe = 0; probe < 100; ++probe) {
      const Vec3f base = corners[1] + (corners[2] - corners[1]) * random.uniform();
      const Vec3f p = start + (base - start) * random.uniform();
      if (p.z < kNearClip) continue;
      const Vec2f lens{random.between(-1, 0.5F), random.uniform()};
      const Vec2f at = (Vec2f(p.x, p.y) / p.z + lens * projection.shift(1 / p.z)) / kSubpixels;
      const Imath::V2i pixel = projection.centre() + Imath::V2i(int(std::floor(at.x)), int(std::floor(at.y)));
      const Rect own = kFrame.clippedTo({pixel.x, pixel.y, pixel.x + 1, pixel.y + 1});
      if (own.empty()) continue;
      ++seen;
      ASSERT_EQ(own.clippedTo(footprint.box()).clippedTo(footprint.row(pixel.y)), own) << trial;
    }
  }
  EXPECT_GT(seen, 5000);
}

TEST(Footprint, OfABoxWithNoColumnsHasNoRows) { EXPECT_EQ(Footprint({9, 0, 3, 5}).box().height(), 0); }

TEST(Footprint, OfASlantedSliverIsItsLengthAndNotItsBox) {
  const std::array corners{seenAt({0, 0}, 4), seenAt({1000, 1000}, 4), seenAt({1001, 1000}, 4)};
  const Footprint footprint(kFrame, corners, projectionWith(0), {0, 0}, {0, 0});
  EXPECT_GE(footprint.box().area(), 1000 * 1000);
  EXPECT_LT(footprint.area(), 5 * 1000);
}

}  // namespace
}  // namespace olema
