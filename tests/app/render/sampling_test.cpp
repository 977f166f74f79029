#include <gtest/gtest.h>

#include "shade/decoupled/shading_cache.h"
#include "tests/app/render/rendering.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

using enum RenderSettings::Shading;

Scene shadedBy(RenderSettings::Shading shading, Scene scene) {
  scene.render.shading = shading;
  return scene;
}

Scene adaptive(Scene scene) {
  scene.render.antialiasing = RenderSettings::Antialiasing::kAdaptive;
  return scene;
}

struct Difference {
  Difference(const Rendering& a, const Rendering& b) {
    for (size_t i = 0; i < a.pixels.size(); ++i) {
      const Rgba &p = a.pixels[i], &q = b.pixels[i];
      const double here =
          std::max({std::abs(p.r - q.r), std::abs(p.g - q.g), std::abs(p.b - q.b), std::abs(p.a - q.a)});
      mean += here / double(a.pixels.size());
      worst = std::max(worst, here);
    }
  }

  double mean = 0, worst = 0;
};

/// Some of it in focus and still, and some of it clear.
Scene mixedScene() {
  Scene scene = busyScene();
  scene.camera.apertureRadius = 0.01;
  for (size_t i = 1; i < scene.objects.size(); i += 5) {
    auto material = std::make_shared<Material>(*scene.objects[i].material);
    material->opacity = expression("0.6 + 0.6 * sin(3 * Po.x)");
    scene.objects[i].material = material;
  }
  return scene;
}

class DeferredShading : public SimdTargetTest {};

TEST_P(DeferredShading, ShowsWhatVertexShadingDoesWithFewPolygons) {
  Scene scene = emptyStage();
  scene.camera.apertureRadius = 0.05;
  scene.render.blurCoarsening = 0;
  scene.render.shadingRate = 0.25;
  const auto pattern = glowing(expression("0.5 + 0.5 * sin(5 * Po)"));
  scene.objects = {
      objectOf(meshOf({{-2, -1, 0}, {0, -1, 1}, {0, 1, 0}, {-1, 0.7F, 0}, {1.5F, 0, -2}}, {{0, 1, 2, 3}, {1, 4, 2}}),
               Subdivision::kNone, pattern)};
  scene.objects[0].objectToWorld = sliding({0.2, 0, 0});
  const Rendering diced(scene);
  for (const auto shading : {kDecoupled, kSupersample}) {
    const Rendering deferred(shadedBy(shading, scene));
    EXPECT_LT(Difference(deferred, diced).mean, 0.004);
    EXPECT_LT(deferred.stats.counters.micropolygons * 20, diced.stats.counters.micropolygons);
  }
}

OLEMA_ON_EVERY_TARGET(DeferredShading);

TEST(DecoupledShading, AgreesWithVertexShadingUnderEveryRasterizer) {
  for (const std::string& rasterizer : rasterizerNames()) {
    Scene scene = mixedScene();
    scene.render.rasterizer = rasterizer;
    EXPECT_LT(Difference(Rendering(shadedBy(kDecoupled, scene)), Rendering(scene)).mean, 0.012) << rasterizer;
  }
}

TEST(DecoupledShading, DependsOnNeitherCacheNorOrder) {
  for (const auto interpolation : {RenderSettings::Interpolation::kSmooth, RenderSettings::Interpolation::kFlat}) {
    Scene scene = shadedBy(kDecoupled, mixedScene());
    scene.camera.apertureRadius = 0.2;
    scene.render.interpolation = interpolation;
    const Rendering roomy(scene);
    EXPECT_EQ(Rendering(scene, {.regionSamples = 8000, .cullHidden = false}, 3).pixels, roomy.pixels);
    EXPECT_EQ(Rendering(scene, {}, 3).pixels, roomy.pixels);
    for (const ShadingCacheSettings cache :
         {ShadingCacheSettings{.size = 4}, {.scope = ShadingCacheSettings::Scope::kTile}}) {
      scene.render.shadingCache = cache;
      const Rendering cramped(scene);
      EXPECT_EQ(cramped.pixels, roomy.pixels);
      EXPECT_GT(cramped.stats.counters.shadingSamples, roomy.stats.counters.shadingSamples);
    }
  }
}

TEST(DecoupledShading, FollowsTheShadingRateAndNotTheSamplesOrWhatIsHidden) {
  Scene scene = shadedBy(kDecoupled, emptyStage(128, 96));
  scene.camera.apertureRadius = 0.5;
  scene.camera.focusDistance = 2;
  scene.render.blurCoarsening = 0;
  for (int i = 0; i < 5; ++i) scene.objects.push_back(cardAt(-9, -9, 9, 9, -0.001 * i, glowing(expression("Po"))));
  const auto perPixel = [&] { return double(Rendering(scene).stats.counters.shadingSamples) / (158 * 126); };
  for (const int samples : {4, 36}) {
    scene.image.samples = samples;
    EXPECT_NEAR(perPixel(), 1, 0.2) << samples;
  }
  scene.objects[0].shadingRate = 9;
  EXPECT_NEAR(perPixel(), 1.0 / 9, 0.04);
  scene.objects[0].shadingRate = 1;
  scene.render.blurCoarsening = 1;
  EXPECT_LT(perPixel(), 0.3);
}

TEST(DecoupledShading, CoversAVastFloorInAVeryWideView) {
  Scene scene = shadedBy(kDecoupled, emptyStage(96, 64));
  scene.image.samples = 1;
  scene.objects = {ballOf(glowing())};
  scene.objects[0].shape = Shape::kPlane;
  scene.objects[0].objectToWorld = Mat4d().setScale(1e4);
  for (const double focal : {2.8, 6.0, 15.0, 40.0}) {
    scene.camera.pose = cameraAt({0.03, 3.3, 5}, {0, 1, 0}, focal, scene.image);
    Rendering rendering(scene);
    for (int x = 0; x < 96; ++x) ASSERT_EQ(rendering.at(x, 40).a, 1);
  }
}

TEST(Supersampling, KeepsAHighlightStillOnASpinningBall) {
  Scene scene = emptyStage();
  scene.lights = {{.direction = {0, 0, -1}, .shadows = false}};
  scene.objects = {ballOf(std::make_shared<Material>(Material{1, 1, 0.5F}))};
  const Rendering still(shadedBy(kSupersample, scene));
  scene.objects[0].objectToWorld = spinning({0, 1, 0}, 90);
  EXPECT_LT(Difference(Rendering(shadedBy(kSupersample, scene)), still).mean, 0.003);
  EXPECT_LT(Difference(Rendering(scene), still).mean, 0.006);
  EXPECT_GT(Difference(Rendering(shadedBy(kDecoupled, scene)), still).worst, 0.3);
}

TEST(ShadingCache, ForgetsWhatWasUsedLongestAgo) {
  ShadingCache cache(3);
  cache.allowPoints(9);
  std::vector<int> missed;
  for (const int point : {0, 1, 2, 0, 3, 0, 2, 1, 3}) {
    cache.use(point, [&](int /*slot*/) { missed.push_back(point); });
    cache.endRound();
  }
  EXPECT_EQ(missed, (std::vector{0, 1, 2, 3, 1, 3}));
}

TEST(AdaptiveAntialiasing, FindsWiresAndIntersectionsAndLeavesTheRest) {
  Scene scene = emptyStage(128, 96);
  scene.image.samples = 64;
  scene.objects = {cardAt(-9, -9, 9, 9, -1, glowing(0.2F)), cardAt(-2.605F, -2, -2.6F, 2, 0), ballOf(glowing()),
                   cardAt(-1, -1, 1, 1, 0, glowing(Vec3f(1, 0, 0))),
                   cardAt(-0.7F, -0.7F, 0.7F, 0.7F, 0, glowing(Vec3f(0, 1, 0)))};
  scene.objects[2].shape = Shape::kCylinder;
  scene.objects[2].objectToWorld = Mat4d().setScale(Vec3d(0.004, 2, 0.004)) * translation({2.01, 0, 0});
  scene.objects[4].objectToWorld = Mat4d().setEulerAngles(Vec3d(0, 0.7, 0.3));
  for (const auto type : {PixelFilter::Type::kBox, PixelFilter::Type::kMitchell}) {
    scene.image.filter = PixelFilter::ofType(type);
    const Rendering sparse(adaptive(scene));
    EXPECT_LT(Difference(sparse, Rendering(scene)).worst, 1e-5);
    EXPECT_LT(sparse.stats.counters.importantPixels, 128 * 96 / 10);
  }
}

TEST(AdaptiveAntialiasing, AgreesWithUniformUnderEveryRasterizerAndShading) {
  for (const std::string& rasterizer : rasterizerNames()) {
    for (const auto shading : {kVertex, kDecoupled}) {
      Scene scene = shadedBy(shading, mixedScene());
      scene.render.rasterizer = rasterizer;
      const Difference difference(Rendering(adaptive(scene)), Rendering(scene));
      EXPECT_LT(difference.mean, 0.001) << rasterizer;
      EXPECT_LT(difference.worst, 0.06) << rasterizer;
    }
  }
}

TEST(AdaptiveAntialiasing, DependsOnNeitherRegionsThreadsNorCulling) {
  for (const auto shading : {kVertex, kDecoupled}) {
    const Scene scene = adaptive(shadedBy(shading, mixedScene()));
    const Rendering plain(scene);
    EXPECT_EQ(Rendering(scene, {.regionSamples = 8000}, 3).pixels, plain.pixels);
    EXPECT_EQ(Rendering(scene, {.cullHidden = false}, 3).pixels, plain.pixels);
  }
}

Scene litBalls(int width, int height) {
  Scene scene = emptyStage(width, height);
  scene.image.samples = 4;
  scene.lights = {Light{.power = Vec3f(3), .direction = Vec3d(-1, -1, -1).normalized()}};
  for (int i = 0; i < 4; ++i) {
    scene.objects.push_back(ballOf(whiteMatte()));
    scene.objects[i].objectToWorld = translation({1.2 * i - 1.8, 0, -0.5 * i});
  }
  return scene;
}

TEST(AdaptiveAntialiasing, ShadesNoPointTwice) {
  Scene scene = litBalls(192, 128);
  // With shadows, uniform antialiasing would skip the vertices that it cannot see.
  scene.lights[0].shadows = false;
  EXPECT_LT(double(Rendering(adaptive(scene)).stats.counters.shadingSamples),
            1.1 * double(Rendering(scene).stats.counters.shadingSamples));
}

TEST(AdaptiveAntialiasing, DicesAgainWhatARegionHasNoRoomToKeep) {
  Scene scene = adaptive(litBalls(192, 128));
  scene.render.shadingRate = 0.01;
  const Rendering oneRegion(scene), smallRegions(scene, {.regionSamples = 8000});
  EXPECT_EQ(oneRegion.pixels, smallRegions.pixels);
  scene.render.antialiasing = RenderSettings::Antialiasing::kUniform;
  EXPECT_GT(double(oneRegion.stats.counters.grids), 1.1 * double(Rendering(scene).stats.counters.grids));
}

float coverageOf(const Rendering& mattes, size_t pixel) {
  float sum = 0;
  for (int rank = 0; rank < kCryptomatteRanks; ++rank) sum += mattes.planes[2 * rank + 1][pixel];
  return sum;
}

TEST(SamplingModes, GiveDeepPixelsAndMattesThatMatchThePicture) {
  for (const auto shading : {kVertex, kDecoupled}) {
    Scene scene = adaptive(shadedBy(shading, mixedScene()));
    scene.image.deep = true;
    const Rendering deep(scene, {.regionSamples = 8000});
    scene.image.deep = false;
    scene.image.passes = {Pass::kCryptomatte};
    const Rendering matted(scene, {.regionSamples = 8000});
    EXPECT_EQ(deep.pixels, matted.pixels);
    for (size_t i = 0; i < deep.pixels.size(); ++i) {
      double alpha = 0;
      for (const DeepSample& sample : deep.deep[i]) alpha += sample.color.a * (1 - alpha);
      ASSERT_NEAR(alpha, deep.pixels[i].a, 1e-4);
      ASSERT_NEAR(coverageOf(matted, i), deep.pixels[i].a, 1e-4);
    }
  }
}

}  // namespace
}  // namespace olema
