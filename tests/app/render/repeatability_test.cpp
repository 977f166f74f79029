// Scheduling and culling may skip or repeat work, and never change a pixel.
#include <gtest/gtest.h>

#include "core/simd/simd_target.h"
#include "raster/no_motion.h"
#include "raster/rasterizer.h"
#include "tests/app/render/rendering.h"
#include "tests/support/images.h"

namespace olema {
namespace {

class SamePixels : public testing::TestWithParam<std::string> {
 protected:
  SamePixels() { scene.render.rasterizer = GetParam(); }

  Scene scene = busyScene();
};

TEST_P(SamePixels, ForAnyThreadCountAndRegionSize) {
  const Rendering usual(scene);
  for (const auto& [threads, regionSamples] : {std::pair(1, 500), {2, 3000}, {3, 1 << 20}, {7, 9000}}) {
    EXPECT_TRUE(Rendering(scene, {.regionSamples = regionSamples}, threads).pixels == usual.pixels) << threads;
  }
}

TEST_P(SamePixels, InAnyCrop) {
  Rendering whole(scene);
  for (const Rect& crop : {Rect{0, 0, 31, 17}, Rect{45, 23, 96, 50}, Rect{50, 30, 51, 31}}) {
    scene.image.crop = crop;
    Rendering part(scene);
    for (int y = crop.y0; y < crop.y1; ++y) {
      for (int x = crop.x0; x < crop.x1; ++x) ASSERT_EQ(part.at(x, y), whole.at(x, y)) << x << ", " << y;
    }
  }
}

TEST_P(SamePixels, WithCullingOffThoughItSavesWork) {
  const Rendering culled(scene), unculled(scene, {.cullHidden = false});
  EXPECT_TRUE(culled.pixels == unculled.pixels);
  EXPECT_LT(culled.stats.counters.micropolygons, unculled.stats.counters.micropolygons);
  EXPECT_LT(culled.stats.counters.shadingSamples, unculled.stats.counters.shadingSamples);
}

TEST_P(SamePixels, InAnyOrderOfTheObjects) {
  const Rendering usual(scene);
  std::ranges::reverse(scene.objects);
  EXPECT_TRUE(Rendering(scene).pixels == usual.pixels);
}

TEST_P(SamePixels, WithAvx2AsWithAvx512) {
  if (std::ranges::count(availableSimdTargets(), "AVX3") == 0) GTEST_SKIP() << "this CPU has no AVX-512";
  if (std::ranges::count(availableSimdTargets(), "AVX2") == 0) GTEST_SKIP() << "this build has one target";
  EXPECT_TRUE(renderedOn("AVX2", scene).pixels == renderedOn("AVX3", scene).pixels);
}

/// It does not fuse multiplications and additions, so a rare sample falls on the other side of an edge.
TEST_P(SamePixels, ButForRoundingOnThePortableTarget) {
  if (availableSimdTargets().size() == 1) GTEST_SKIP() << "there is no other target";
  const Rendering best(scene), portable = renderedOn(availableSimdTargets().back(), scene);
  size_t differing = 0;
  for (size_t i = 0; i < best.pixels.size(); ++i) {
    const Rgba &a = best.pixels[i], &b = portable.pixels[i];
    differing += !(std::abs(a.r - b.r) + std::abs(a.g - b.g) + std::abs(a.b - b.b) + std::abs(a.a - b.a) < 0.01F);
  }
  EXPECT_LT(differing, best.pixels.size() / 50);
}

INSTANTIATE_TEST_SUITE_P(Rasterizers, SamePixels, testing::ValuesIn(rasterizerNames()),
                         [](const auto& name) { return name.param; });

TEST(Culling, ShadesOnlyTheVerticesThatShowAndChangesNoPixel) {
  Scene scene = emptyStage();
  scene.camera.apertureRadius = 0.02;
  scene.render.shadingRate = 0.02;
  scene.lights = {Light{.power = Vec3f(3), .direction = Vec3d(-1, -1, -1).normalized()}};
  const auto material = std::make_shared<Material>();
  material->baseColor = textured("texture('a', uv * 3)", randomImage(64, 64));
  material->normal = textured("texture('a', uv)", randomImage(32, 32));
  scene.objects = {ballOf(material), ballOf(material)};
  scene.objects[1].objectToWorld = sliding({0.3, 0, 0}, {1, 0, -2});
  scene.image.samples = 4;
  const Rendering culled(scene, {}, 2), unculled(scene, {.cullHidden = false});
  EXPECT_TRUE(culled.pixels == unculled.pixels);
  EXPECT_LT(culled.stats.counters.shadingSamples, culled.stats.counters.micropolygons * 3 / 4);
}

TEST(Culling, OfAFarTexturedModelChangesNoPixelEvenAsItTurns) {
  Scene scene = emptyStage();
  scene.image.samples = 4;
  scene.lights = {Light{.power = Vec3f(3), .direction = Vec3d(-1, -1, -1).normalized()}};
  const auto material = std::make_shared<Material>();
  material->baseColor = textured("texture('a', uv * 3)", randomImage(64, 64));
  material->normal = textured("texture('a', uv)", randomImage(32, 32));
  const std::shared_ptr<Mesh> roll = sheetMesh(120);
  for (Vec3f& p : roll->rest.positions) p = Vec3f(std::cos(4 * p.x), p.y, std::sin(4 * p.x)) * (0.3F + 0.05F * p.x);
  scene.objects = {objectOf(roll, Subdivision::kNone, material)};
  for (const double degrees : {0, 90}) {
    scene.objects[0].objectToWorld = spinning({0, 1, 0.3}, degrees);
    const Rendering culled(scene, {}, 2), unculled(scene, {.cullHidden = false});
    EXPECT_TRUE(culled.pixels == unculled.pixels) << degrees;
    EXPECT_LT(culled.stats.counters.shadingSamples, unculled.stats.counters.shadingSamples / 4) << degrees;
  }
}

TEST(AutosChoice, ChangesNoPixel) {
  Scene scene = busyScene();
  // Only then does it have a choice.
  scene.render.interleaveTile = 2;
  for (const auto make : {makeIntervalRasterizer, makeInterleaveRasterizer}) {
    EXPECT_TRUE(Rendering(scene, {.makeRasterizer = make}).pixels == Rendering(scene).pixels);
  }
  scene.camera.apertureRadius = scene.camera.shutterOpen = scene.camera.shutterClose = 0;
  for (const auto make : {makeStampRasterizer, makeIntervalRasterizer, makeInterleaveRasterizer}) {
    EXPECT_TRUE(Rendering(scene, {.makeRasterizer = make}).pixels == Rendering(scene).pixels);
  }
}

TEST(RollingShutter, LeavesPixelsFreeOfRegionsCullingAndTheKernel) {
  Scene scene = busyScene();
  scene.camera.rollingShutter = 0.45;
  // The scan covers the frame's height in 0.45 frames, and some of these fall faster.
  for (size_t i = 0; i < scene.objects.size(); i += 2) {
    const auto fall = [i, still = scene.objects[i].objectToWorld](double time) {
      return still.at(time) * translation({time, -1.5 * double(i) * time, 0});
    };
    scene.objects[i].objectToWorld = {fall, {}};
  }
  const Rendering usual(scene);
  EXPECT_TRUE(Rendering(scene, {.regionSamples = 500}, 2).pixels == usual.pixels);
  EXPECT_TRUE(Rendering(scene, {.cullHidden = false}).pixels == usual.pixels);
  EXPECT_TRUE(Rendering(scene, {.makeRasterizer = makeIntervalRasterizer}).pixels == usual.pixels);
}

TEST(RollingShutter, WithAShortExposureIsDicedAsFinelyAsAStill) {
  Scene scene = emptyStage(96, 64);
  Object& ball = scene.objects.emplace_back(objectOf(randomClosedCage(1, 3), Subdivision::kCatmullClark));
  ball.objectToWorld = {[](double time) { return translation({4 * time, 0, 0}); }, {}};
  const auto micropolygons = [&] {
    return double(Rendering(scene, {.cullHidden = false}).stats.counters.micropolygons);
  };
  const double blurred = micropolygons();
  scene.camera.rollingShutter = 0.49;
  const double rolled = micropolygons();
  scene.render.rasterizer = "nomotion";
  EXPECT_NEAR(rolled / micropolygons(), 1, 0.1);
  EXPECT_LT(blurred, 0.7 * rolled);
}

TEST(SamplePatterns, ChangeWithTheSeedAndWithTheFrameIfAsked) {
  Scene scene = busyScene();
  const Rendering first(scene);
  scene.frame = 2;
  EXPECT_FALSE(Rendering(scene).pixels == first.pixels);
  scene.render.animateSeed = false;
  EXPECT_TRUE(Rendering(scene).pixels == first.pixels);
  scene.render.seed = 1;
  EXPECT_FALSE(Rendering(scene).pixels == first.pixels);
}

TEST(Renderer, ReportsRisingProgressAndStopsWhenAsked) {
  std::vector<double> fractions;
  std::atomic<bool> stop = false;
  const auto note = [&](double fraction) { fractions.push_back(fraction); };
  const Rendering whole(busyScene(), {.regionSamples = 2000}, 2, {note, &stop});
  EXPECT_TRUE(std::ranges::is_sorted(fractions));
  EXPECT_EQ(fractions.back(), 1);
  EXPECT_THROW(Rendering(busyScene(), {.regionSamples = 2000}, 2, {[&](double) { stop = true; }, &stop}),
               RenderStopped);
}

}  // namespace
}  // namespace olema
