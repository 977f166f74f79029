// An average of sharp frames against the renderer's own blur.
#include "app/report/compare/accumulation.h"

#include <gtest/gtest.h>

#include "tests/support/stage.h"

namespace olema {
namespace {

Scene glowingBall(const Motion<Mat4d>& place) {
  Scene scene = emptyStage();
  scene.image.samples = 64;
  scene.objects = {objectOf(nullptr, Subdivision::kNone)};
  scene.objects[0].objectToWorld = place;
  return scene;
}

Picture rendered(const Scene& scene) {
  Picture picture(scene.image.dataWindow());
  Engine().render(scene, picture);
  return picture;
}

Picture accumulated(const Scene& scene) {
  Picture picture(scene.image.dataWindow());
  accumulateFrames(scene, picture);
  return picture;
}

/// The two ways of rendering `scene` are far more alike than `scene` and `other` are.
void expectTheEffect(const Scene& scene, const Scene& other) {
  const Picture wanted = rendered(scene);
  EXPECT_LT(rootMeanSquareError(accumulated(scene), wanted), rootMeanSquareError(rendered(other), wanted) / 3);
}

TEST(Accumulation, BlursMotion) { expectTheEffect(glowingBall(sliding({1, 0, 0})), glowingBall({})); }

TEST(Accumulation, SeesThroughTheLensAndItsBlades) {
  Scene round = glowingBall(Mat4d().setScale(0.3));
  round.camera.apertureRadius = 0.6;
  round.camera.focusDistance = 2.5;
  Scene bladed = round;
  bladed.camera.blades = 3;
  expectTheEffect(bladed, round);
}

TEST(Accumulation, KeepsTheSlantOfARollingShutter) {
  const Scene level = glowingBall(sliding({1.5, 0, 0}));
  Scene rolling = level;
  rolling.camera.rollingShutter = 0.4;
  expectTheEffect(rolling, level);
}

TEST(Accumulation, UsesTheScenesFilterUpToTheEdgeOfACrop) {
  Scene box = glowingBall({});
  box.image.crop = {20, 0, 64, 30};
  Scene wide = box;
  wide.image.filter = {PixelFilter::Type::kGaussian, 5};
  expectTheEffect(wide, box);
}

TEST(Accumulation, ShadesEveryFrame) {
  Scene scene = glowingBall({});
  scene.image.samples = 9;
  Picture picture(scene.image.dataWindow());
  const auto shaded = double(accumulateFrames(scene, picture).counters.shadingSamples);
  EXPECT_NEAR(shaded / double(Engine().render(scene, picture).counters.shadingSamples), 9, 1);
}

}  // namespace
}  // namespace olema
