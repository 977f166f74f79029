// Raster space, the lens, and the bounds of grids.
#include "core/projection.h"

#include "core/grid.h"
#include "core/random.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

class Projections : public SimdTargetTest {};

const CameraPose kPose{lookAt({1, 2, 3}, {1, 2, 0}, {0, 1, 0}), {500, 400}, {300.5, 260}};
const Camera kCamera{.pose = kPose, .apertureRadius = 0.1, .focusDistance = 4, .nearClip = 0.5, .farClip = 20};

TEST(Projection, SeesAPointWhereItsCameraDoes) {
  const Projection projection(kCamera, 641, 480);
  const Vec3d p = Vec3d(2, 2.5, -2) * projection.worldToRaster(kPose);
  EXPECT_DOUBLE_EQ(p.z, 5);
  EXPECT_NEAR(p.x / p.z / kSubpixels + projection.centre().x, 300.5 + 500 * 1.0 / 5, 1e-9);
  EXPECT_NEAR(p.y / p.z / kSubpixels + projection.centre().y, 260 - 400 * 0.5 / 5, 1e-9);
}

TEST(Projection, BlursAsAThinLensWithOppositeSignsAboutTheFocus) {
  const Projection projection(kCamera, 640, 480);
  for (const float z : {1.0F, 4.0F, 10.0F}) {
    EXPECT_NEAR(projection.shift(1 / z) / kSubpixels, 500 * 0.1 * (1 / 4.0 - 1 / z), 1e-4);
  }
  EXPECT_FLOAT_EQ(projection.lensAspect(), 0.8F);
}

TEST(Projection, BoundsNothingOutsideTheClipPlanes) {
  const Projection projection(kCamera, 640, 480);
  EXPECT_TRUE(projection.boundProjected({0, 1}, {0, 1}, {21, 22}).pixels.empty());
  EXPECT_TRUE(projection.boundHomogeneous({0, 1}, {0, 1}, {-3, 0.4F}).pixels.empty());
  EXPECT_FALSE(projection.boundHomogeneous({0, 1}, {0, 1}, {-3, 0.6F}).pixels.empty());
}

TEST_P(Projections, BoundAGridAtEveryTimeAndThroughAllOfTheLens) {
  const Projection projection(kCamera, 640, 480);
  Random random(5);
  const auto grid = std::make_unique<Grid>();
  grid->keys.resize(grid->keyCount = 2);
  int checked = 0;
  for (int trial = 0; trial < 200; ++trial) {
    // Half of the grids cross the eye's plane.
    const Vec3f low(-4e4F, 1e4F, trial % 2 == 0 ? 3.0F : -2.0F), high(9e4F, 3e4F, 6);
    grid->vertexCount = 2 + random.below(20);
    for (int i = 0; i < 6 * grid->vertexCount; ++i) {
      grid->keys[i % 2][i / 2 % 3][i / 6] = random.between(low[i / 2 % 3], high[i / 2 % 3]);
    }
    measureGrid(*grid, projection);

    for (int i = 0; i < 50; ++i) {
      const Vec3f from = pointOf(grid->keys[0], random.below(grid->vertexCount));
      const Vec3f p = from + (pointOf(grid->keys[1], random.below(grid->vertexCount)) - from) * random.uniform();
      if (p.z < projection.nearClip()) continue;
      const float angle = random.between(0, 7);
      const Vec2f lens(std::cos(angle), std::sin(angle) * projection.lensAspect());
      const Vec2f seen =
          (Vec2f(p.x, p.y) / p.z + lens * projection.shift(1 / p.z)) / kSubpixels + Vec2f(projection.centre());
      const Rect& pixels = grid->bound.pixels;
      ASSERT_TRUE(seen.x > pixels.x0 && seen.x < pixels.x1 && seen.y > pixels.y0 && seen.y < pixels.y1);
      ASSERT_GE(p.z, grid->bound.nearest);
      ++checked;
    }
  }
  EXPECT_GT(checked, 5000);
}

TEST_P(Projections, BoundAGridInFocusTightlyWhateverLiesPastItsVertices) {
  const auto grid = std::make_unique<Grid>();
  grid->keys.resize(grid->keyCount = 1);
  for (Column& column : grid->keys[0]) column.fill(-1e9F);
  for (const Vec2f& pixel : {Vec2f(-3.5F, 1.5F), Vec2f(7.5F, 2.5F), Vec2f(0, 9.5F)}) {
    const Vec3f p = Vec3f(pixel.x * kSubpixels, pixel.y * kSubpixels, 1) * 4;
    for (int axis = 0; axis < 3; ++axis) grid->keys[0][axis][grid->vertexCount] = p[axis];
    ++grid->vertexCount;
  }
  measureGrid(*grid, Projection(kCamera, 640, 480));
  EXPECT_EQ(grid->bound.pixels, (Rect{316, 241, 328, 250}));
}

OLEMA_ON_EVERY_TARGET(Projections);

}  // namespace
}  // namespace olema
