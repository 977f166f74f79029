#include <gtest/gtest.h>

#include "raster/film/layers.h"
#include "tests/app/render/rendering.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

std::shared_ptr<Material> veil(const Vec3f& color, const MaterialValue& opacity) {
  auto material = glowing(color);
  material->opacity = opacity;
  return material;
}

/// With surfaces that are clear, half clear and opaque, in parts and as a whole.
Scene veiledScene() {
  Scene scene = busyScene();
  for (size_t i = 0; i < scene.objects.size(); i += 2) {
    auto material = std::make_shared<Material>(*scene.objects[i].material);
    material->opacity = i % 4 ? MaterialValue(0.4F) : expression("0.5 + sin(6 * Po.x)");
    scene.objects[i].material = material;
  }
  return scene;
}

class Transparency : public SimdTargetTest {};

TEST_P(Transparency, CompositesInDepthOrderOnceAtEverySeam) {
  for (const std::string& rasterizer : rasterizerNames()) {
    Scene scene = emptyStage(32, 24);
    scene.image.samples = 4;
    scene.render.rasterizer = rasterizer;
    scene.camera.apertureRadius = 0.2;
    scene.objects = {cardAt(-3, -3, 3, 3, 0, veil({0, 1, 0}, 0.5F)),
                     cardAt(-3, -3, 3, 3, -1, veil({0, 0, 1}, expression("0.5 + step(9, Po.x)"))),
                     cardAt(-3, -3, 3, 3, 1, veil({1, 0, 0}, 0.5F))};
    scene.objects[0].objectToWorld = spinning({0, 0, 1}, 20);
    scene.objects[2].shadingRate = 1e5F;
    for (const Rgba& pixel : Rendering(scene).pixels) ASSERT_EQ(pixel, (Rgba{0.5, 0.25, 0.125, 0.875})) << rasterizer;
  }
}

OLEMA_ON_EVERY_TARGET(Transparency);

TEST(Opacity, VariesAcrossASurfaceAndHidesNothingWhereItIsZero) {
  Scene scene = emptyStage();
  scene.objects = {cardAt(-3, -3, 3, 3, 0, veil({1, 0, 0}, expression("Po.x"))),
                   cardAt(-3, -3, 3, 3, -1, glowing(Vec3f(0, 1, 0)))};
  Rendering rendering(scene);
  for (const int x : {5, 36, 45, 60}) {
    const float opacity = std::clamp((float(x) + 0.5F - 32) / 20, 0.0F, 1.0F);
    EXPECT_NEAR(rendering.at(x, 20).r, opacity, 0.005);
    EXPECT_NEAR(rendering.at(x, 20).g, 1 - opacity, 0.005);
    EXPECT_EQ(rendering.at(x, 20).a, 1);
  }
}

TEST(Opacity, CompositesAnyNumberOfLayersInAnyOrder) {
  constexpr int kRed = 60, kShown = 150, kAll = 200;
  const auto pixelFor = [](int seed) {
    Scene scene = emptyStage(8, 8);
    for (const int place : Random(seed).permutation(kAll)) {
      const Vec3f color = place < kRed ? Vec3f(1, 0, 0) : Vec3f(0, 1, 0);
      scene.objects.push_back(
          cardAt(-3, -3, 3, 3, -0.01 * place, place == kShown ? glowing(Vec3f(0, 0, 1)) : veil(color, 0.01F)));
      // Tilted, their bounds come nearer, so the hidden layers are drawn before the opaque one.
      if (place > kShown) {
        scene.objects.back().objectToWorld =
            Mat4d().setAxisAngle(Vec3d(0, 1, 0), 0.002 * seed * seed) * translation({0, 0, -0.01 * place});
      }
    }
    return Rendering(scene, {.cullHidden = seed == 1}).at(4, 4);
  };
  const Rgba pixel = pixelFor(1);
  EXPECT_NEAR(pixel.r, 1 - std::pow(0.99, kRed), 0.01);
  EXPECT_NEAR(pixel.r + pixel.g, 1 - std::pow(0.99, kShown), 1e-4);
  EXPECT_NEAR(pixel.b, std::pow(0.99, kShown), 1e-4);
  EXPECT_EQ(pixelFor(3), pixel);
}

/// Cards that come in any order, since each is tilted a little. `opacities` are from front to back.
Rendering veilsOf(const std::vector<float>& opacities, int seed) {
  Scene scene = emptyStage(8, 8);
  Random random(seed);
  for (size_t i = 0; i < opacities.size(); ++i) {
    Object& card = scene.objects.emplace_back(cardAt(-1, -1, 1, 1, 0, veil({1, float(i % 3), 0}, opacities[i])));
    // Out of view, so that only its bound moves.
    if (seed > 0) {
      card.mesh = meshOf({{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {2, 0, random.between(0, 2)}},
                         {{0, 1, 2, 3}, {1, 4, 2}});
    }
    card.objectToWorld = translation({0, 0, -0.01 * double(i)});
  }
  return Rendering(scene, {.cullHidden = seed % 2 == 0});
}

TEST(Opacity, HidesWhatLiesBehindEnoughLayers) {
  const Rendering few = veilsOf(std::vector(24, 0.5F), 0), many = veilsOf(std::vector(400, 0.5F), 0);
  EXPECT_EQ(many.stats.counters.micropolygons, few.stats.counters.micropolygons);
  EXPECT_NEAR(many.pixels[0].r, 1, 1e-4);
  EXPECT_NEAR(many.pixels[0].g, 4.0 / 7, 2e-4);
  EXPECT_EQ(many.pixels[0].a, 1);
}

TEST(Opacity, IsTheSameInAnyOrderOfFaintAndStrongLayers) {
  for (const int faint : {0, 10, 25, 60}) {
    std::vector opacities(faint, 0.01F);
    opacities.resize(faint + 40, 0.6F);
    const Rendering first = veilsOf(opacities, 1);
    EXPECT_NEAR(first.pixels[0].r, 1, 1e-4);
    for (int seed = 2; seed < 8; ++seed) EXPECT_EQ(veilsOf(opacities, seed).pixels, first.pixels) << faint;
  }
}

TEST(Opacity, NeverHidesWhatIsBrightEnoughToShow) {
  for (const bool isBackdrop : {false, true}) {
    Scene scene = emptyStage(8, 8);
    for (int i = 0; i < 16; ++i) scene.objects.push_back(cardAt(-1, -1, 1, 1, -0.01 * i, veil(Vec3f(0), 0.5F)));
    if (isBackdrop) {
      scene.image.background = Vec3f(32768);
    } else {
      scene.objects.push_back(cardAt(-1, -1, 1, 1, -1, glowing(32768.0F)));
    }
    EXPECT_NEAR(Rendering(scene).pixels[0].r, 0.5, 0.01) << isBackdrop;
  }
}

TEST(Opacity, OfCoplanarLayersIsTheSameInAnyOrder) {
  Scene scene = emptyStage(8, 8);
  Random random(1);
  for (int i = 0; i < 12; ++i) {
    const Vec3f color(random.uniform(), random.uniform(), random.uniform());
    scene.objects.push_back(cardAt(-1, -1, 1, 1, 0, veil(color, random.between(0.6F, 0.99F))));
  }
  const Rendering forwards(scene);
  std::ranges::reverse(scene.objects);
  EXPECT_EQ(Rendering(scene).pixels, forwards.pixels);
}

TEST(Opacity, DependsOnNeitherRegionsThreadsNorCulling) {
  const Scene scene = veiledScene();
  const Rendering plain(scene);
  EXPECT_EQ(Rendering(scene, {.regionSamples = 8000, .cullHidden = false}, 3).pixels, plain.pixels);
  EXPECT_EQ(Rendering(scene, {}, 4).pixels, plain.pixels);
}

TEST(DeepPixels, AreSortedFewAndFlattenToThePicture) {
  for (const auto type : {PixelFilter::Type::kGaussian, PixelFilter::Type::kCatmullRom}) {
    Scene scene = veiledScene();
    scene.image.deep = true;
    scene.image.filter = PixelFilter::ofType(type);
    scene.image.background = Vec3f(0.1F, 0.2F, 0.3F);
    const Rendering rendering(scene);
    size_t samples = 0;
    for (size_t i = 0; i < rendering.pixels.size(); ++i) {
      ASSERT_TRUE(std::ranges::is_sorted(rendering.deep[i], {}, &DeepSample::depth));
      double green = 0, alpha = 0;
      for (const DeepSample& sample : rendering.deep[i]) {
        green += sample.color.g * (1 - alpha);
        alpha += sample.color.a * (1 - alpha);
      }
      ASSERT_NEAR(green, rendering.pixels[i].g, 1e-4);
      ASSERT_NEAR(alpha, rendering.pixels[i].a, 1e-4);
      samples += rendering.deep[i].size();
    }
    EXPECT_LT(samples, 5 * rendering.pixels.size());
  }
}

TEST(DeepPixels, HoldOneSampleForEachSurface) {
  Scene scene = emptyStage(8, 8);
  scene.image.deep = true;
  scene.objects = {cardAt(-3, -3, 3, 3, 1, veil({1, 0, 0}, 0.25F)), cardAt(-3, -3, 3, 3, -1), cardAt(-3, -3, 3, 3, -2)};
  const std::vector<DeepSample> samples = Rendering(scene).deep[20];
  ASSERT_EQ(samples.size(), 2);
  EXPECT_FLOAT_EQ(samples[0].depth, 4);
  EXPECT_FLOAT_EQ(samples[0].color.a, 0.25);
  EXPECT_FLOAT_EQ(samples[1].depth, 6);
  EXPECT_EQ(samples[1].color.a, 1);
}

}  // namespace
}  // namespace olema
