#include "shade/light/environment.h"

#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

Light skyOf(const std::function<float(const Vec3f&)>& radiance, int rows = 128) {
  auto image = std::make_shared<Image>(Image{2 * rows, rows, {}, {}, true});
  for (const Vec3f& direction : SkyMap(2 * rows, rows).directions()) {
    const float value = radiance(direction);
    image->floats.push_back({value, value, value, 1});
  }
  return {.type = Light::Type::kEnvironment, .picture = image};
}

class Sky : public SimdTargetTest {};

TEST_P(Sky, HidesAWhiteSurfaceWhenItIsUniform) {
  for (const Material& white : {Material{1, 0, 1, 0}, Material{1, 1, 0.1F}}) {
    Scene scene = emptyStage();
    scene.lights = {{.type = Light::Type::kEnvironment}};
    scene.objects = {ballOf(std::make_shared<Material>(white))};
    for (const Rgba& pixel : Rendering(scene).pixels) ASSERT_NEAR(pixel.g, 1, 0.03);
  }
}

TEST_P(Sky, LightsAndShowsInAMirrorAsItsDirectionsSay) {
  Scene scene = emptyStage();
  scene.lights = {skyOf([](const Vec3f& way) { return 1 + way.x; })};
  scene.objects = {ballOf(whiteMatte())};
  // The ray of pixel (42, 24) meets the ball here.
  const Vec3f ray = Vec3f(0.105F, -0.005F, -1).normalized(), eye(0, 0, 5);
  const Vec3f normal = eye + ray * (-eye.dot(ray) - std::sqrt(eye.dot(ray) * eye.dot(ray) - 24));
  Rendering matte(scene);
  EXPECT_NEAR(matte.at(42, 24).r, 1 + normal.x * 2 / 3, 0.02);
  EXPECT_NEAR(matte.at(62, 24).r, 1 + Vec3f(0.305F, 0, -1).normalized().x, 0.01);
  EXPECT_EQ(matte.at(62, 24).a, 0);
  scene.objects = {ballOf(std::make_shared<Material>(Material{1, 1, 0}))};
  EXPECT_NEAR(Rendering(scene).at(42, 24).r, 1 + ray.x - 2 * normal.dot(ray) * normal.x, 0.02);
}

OLEMA_ON_EVERY_TARGET(Sky);

TEST(Environment, LightsSmoothlyAsItsSunsBrighten) {
  const std::vector<Vec3f> suns{{0, 0, 1}, {0.6F, 0, 0.8F}, {-0.6F, 0, 0.8F}, {0, 0.6F, 0.8F}, {0, -0.8F, 0.6F}};
  for (const float brightness : {3.0F, 30.0F, 100.0F, 300.0F, 3000.0F}) {
    const auto radiance = [&](const Vec3f& way) {
      return std::ranges::any_of(suns, [&](const Vec3f& sun) { return way.dot(sun) > 0.999F; }) ? brightness : 0.2F;
    };
    double wanted = 0;
    for (const Vec3f& way : SkyMap(256, 128).directions()) {
      wanted += radiance(way) * std::max(way.z, 0.0F) * std::sqrt(1 - way.y * way.y) * std::numbers::pi / 128 / 128;
    }
    Scene scene = emptyStage();
    scene.lights = {skyOf(radiance)};
    scene.objects = {cardAt(-9, -9, 9, 9, 0, whiteMatte())};
    EXPECT_NEAR(Rendering(scene).at(32, 24).r, wanted, 0.03 * wanted) << brightness;
  }
}

TEST(Environment, TurnsItsLightAndItsBackdropTogether) {
  Scene scene = emptyStage();
  scene.objects = {ballOf(whiteMatte())};
  const auto sunAt = [](const Vec3f& toSun) {
    return skyOf([=](const Vec3f& way) { return way.dot(toSun) > 0.998 ? 200 : 1 + way.dot(toSun); });
  };
  scene.lights = {sunAt({-1, 0, 0})};
  const Rendering wanted(scene);
  scene.lights = {sunAt({0, 0, -1})};
  scene.lights[0].rotation = 90;
  const Rendering turned(scene);
  for (size_t i = 0; i < wanted.pixels.size(); ++i) ASSERT_NEAR(turned.pixels[i].r, wanted.pixels[i].r, 0.02);
}

TEST(Environment, BlursWithTheCameraAndTheLens) {
  Scene scene = emptyStage();
  scene.lights = {skyOf([](const Vec3f& way) { return way.x > 0; }, 512)};
  EXPECT_EQ(Rendering(scene).at(27, 24).r, 0);
  Scene panning = scene;
  panning.camera.pose = {[&](double time) { return cameraAt({0, 0, 5}, {2 * time, 0, 0}, 100, scene.image); }, {}};
  EXPECT_NEAR(Rendering(panning).at(27, 24).r, 0.5 - 4.5 / 20, 0.04);
  scene.camera.apertureRadius = 0.5;
  EXPECT_NEAR(Rendering(scene).at(27, 24).r, 0.22, 0.06);
  scene.lights[0].visible = false;
  EXPECT_EQ(Rendering(scene).at(60, 24), Rgba{});
}

}  // namespace
}  // namespace olema
