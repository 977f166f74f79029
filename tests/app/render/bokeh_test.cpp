// Small lights that are out of focus.
#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

/// A square of 3 by 3 pixels, whose circle of confusion has a radius of 20.
Scene bulbScene() {
  Scene scene = emptyStage(96, 64);
  scene.camera.apertureRadius = 2;
  scene.camera.focusDistance = 5;
  scene.objects = {cardAt(-0.15F, -0.15F, 0.15F, 0.15F, -5, glowing(100.0F))};
  return scene;
}

constexpr double kDiscRadiance = 100 * 9 / (kPi * 20 * 20);

class Bokeh : public SimdTargetTest {};

TEST_P(Bokeh, IsAnEvenDiscWithTheBulbsLight) {
  for (const char* rasterizer : {"auto", "interval"}) {
    Scene scene = bulbScene();
    scene.render.rasterizer = rasterizer;
    Rendering rendering(scene);
    const double middle = rendering.at(48, 32).r;
    EXPECT_NEAR(middle / kDiscRadiance, 1, 0.2);
    for (int i = 0; i < 96 * 64; ++i) {
      const int x = i % 96, y = i / 96;
      const double distance = std::hypot(x - 47.5, y - 31.5);
      if (distance > 16 && distance < 24) continue;
      ASSERT_NEAR(rendering.at(x, y).r, distance < 20 ? middle : 0, 0.02 * middle) << rasterizer << x << " " << y;
    }
  }
}

OLEMA_ON_EVERY_TARGET(Bokeh);

TEST(BokehDiscs, AreCutByWhatIsInFocus) {
  Scene scene = bulbScene();
  scene.objects.push_back(cardAt(0, -3, 3, 3, 0, glowing(0.0F)));
  Rendering rendering(scene);
  EXPECT_NEAR(rendering.at(47, 32).r / kDiscRadiance, 1, 0.25);
  EXPECT_NEAR(rendering.at(48, 32).r, 0, 1e-4);
}

TEST(BokehDiscs, AreSpreadForAPointAmongThousandsOrOneThatMoves) {
  const auto peakOf = [](const std::string& positions) {
    const Rendering found(sceneFrom(R"(image: {resolution: [96, 64]}
camera: {position: [0, 0, 10], look_at: [0, 0, 0], fov: 20, aperture_radius: 0.8, focus_distance: 5}
objects:
  - material: {base_color: 0, specular: 0, emission: 100}
    points: {radii: 0.1, positions: )" +
                                    positions + "}"));
    return std::ranges::max(found.pixels, {}, &Rgba::r).r;
  };
  std::string crowd = "[[0, 0, -5]";
  for (int i = 0; i < 5000; ++i) crowd += ", [" + std::to_string(50 + i) + ", 0, -5]";
  const float alone = peakOf("[[0, 0, -5]]");
  EXPECT_LT(alone, 1);
  EXPECT_NEAR(peakOf(crowd + "]") / alone, 1, 0.1);
  EXPECT_NEAR(peakOf("{keys: {0: [[-0.2, 0, -5]], 2: [[0.2, 0, -5]]}}") / alone, 1, 0.4);
}

TEST(BokehDiscs, AreDarkBehindAShade) {
  Scene scene = bulbScene();
  scene.objects.push_back(cardAt(-0.2F, -0.2F, 0.2F, 0.2F, -4.95, glowing(0.0F)));
  for (const Rgba& pixel : Rendering(scene).pixels) ASSERT_EQ(pixel.r, 0);
}

TEST(BokehDiscs, HaveTheShapeOfTheBlades) {
  Scene scene = bulbScene();
  scene.camera.blades = 3;
  Rendering spread(scene);
  scene.image.samples = 1024;
  scene.image.deep = true;
  Rendering sampled(scene);
  for (const int y : {17, 47}) EXPECT_EQ(spread.at(48, y).r > 0.5F, sampled.at(48, y).r > 0.5F);
  EXPECT_NE(spread.at(48, 17).r > 0.5F, spread.at(48, 47).r > 0.5F);
}

TEST(BokehDiscs, DoNotDependOnRegionsOrThreads) {
  Scene scene = bulbScene();
  scene.image.filter = PixelFilter::ofType(PixelFilter::Type::kGaussian);
  scene.objects.push_back(cardAt(0, -3, 0.1F, 3, 1, glowing(0.1F)));
  for (const double speed : {0.0, 2.0, 7.0}) {
    scene.objects.push_back(cardAt(1, 0, 1.2F, 0.2F, 0, glowing(50.0F)));
    scene.objects.back().objectToWorld = sliding({speed, 1, speed / 4}, {-speed / 2, 0, -3});
  }
  EXPECT_EQ(Rendering(scene).pixels, Rendering(scene, {.regionSamples = 2000}, 3).pixels);
}

}  // namespace
}  // namespace olema
