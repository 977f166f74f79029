#include <gtest/gtest.h>

#include <numeric>
#include <valarray>

#include "tests/app/render/rendering.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

/// Of the sums down blocks of columns, which a streak of copies makes uneven.
double unevenness(const Scene& scene) {
  Rendering rendering(scene);
  std::vector<double> sums(100);
  for (int y = 0; y < scene.image.height; ++y) {
    for (int x = 0; x < 400; ++x) sums[x / 4] += rendering.at(56 + x, y).r;
  }
  const double mean = std::reduce(sums.begin(), sums.end()) / 100;
  return std::sqrt(std::inner_product(sums.begin(), sums.end(), sums.begin(), 0.0) / 100 - mean * mean) / mean;
}

TEST(LongBlur, LeavesNoCopiesInAStreak) {
  Scene scene = emptyStage(512, 64);
  scene.lights = {Light{.power = Vec3f(3), .direction = Vec3d(0, 0, -1), .shadows = false}};
  for (const auto& material : {glowing(), whiteMatte()}) {
    scene.objects = {cardAt(-0.1F, -2, 0.1F, 2, 0, material)};
    scene.objects[0].objectToWorld = sliding({25, 0, 0});
    scene.render.interleaveTile.reset();
    const double chosen = unevenness(scene);
    scene.render.interleaveTile = 2;
    EXPECT_LT(chosen, 0.6 * unevenness(scene));
  }
}

TEST(LongBlur, LeavesIntervalNoLumpierThanInterleave) {
  Scene scene = emptyStage(160, 96);
  scene.camera.apertureRadius = 1;
  scene.objects = {cardAt(-0.5F, -0.5F, 0.5F, 0.5F, 0)};
  scene.objects[0].objectToWorld = sliding({10, 0, 0}, {0, 0, -10});
  const auto blocksOf = [&](const std::string& rasterizer, int samples) {
    scene.render.rasterizer = rasterizer;
    scene.image.samples = samples;
    Rendering rendering(scene);
    std::valarray<double> sums(0.0, size_t{20} * 12);
    for (int i = 0; i < 160 * 96; ++i) sums[i / 160 / 8 * 20 + i % 160 / 8] += rendering.at(i % 160, i / 160).a;
    return sums;
  };
  const std::valarray<double> truth = blocksOf("interleave", 400);
  const auto errorOf = [&](const std::string& rasterizer) {
    return std::sqrt(std::pow(blocksOf(rasterizer, 16) - truth, 2.0).sum());
  };
  EXPECT_LT(errorOf("interval"), 1.5 * errorOf("interleave"));
}

class MixedTuples : public SimdTargetTest {};

TEST_P(MixedTuples, CoverEachSampleOnceAcrossASlantedSurface) {
  for (const float shadingRate : {1.0F, 1e5F}) {
    Scene scene = emptyStage(48, 32);
    scene.image.samples = 4;
    scene.camera.apertureRadius = 1.5;
    const auto veil = glowing();
    veil->opacity = 0.5F;
    scene.objects = {cardAt(-3.5F, -6, 40, 6, 0, veil)};
    scene.objects[0].shadingRate = shadingRate;
    scene.objects[0].objectToWorld = Mat4d().setAxisAngle(Vec3d(0, 1, 0), 0.9);
    for (const Rgba& pixel : Rendering(scene).pixels) ASSERT_EQ(pixel.a, 0.5F) << shadingRate;
  }
}

OLEMA_ON_EVERY_TARGET(MixedTuples);

}  // namespace
}  // namespace olema
