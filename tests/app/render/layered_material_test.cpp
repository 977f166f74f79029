// Clear coats, sheen, anisotropy, iridescence and specular colour.
#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"

namespace olema {
namespace {

const Light kWhiteSky{.type = Light::Type::kEnvironment};
const Light kHeadOn{.direction = {0, 0, -1}, .shadows = false};

Rendering shown(const Material& material, const Light& light, bool onBall = false) {
  Scene scene = emptyStage();
  scene.lights = {light};
  const auto shared = std::make_shared<Material>(material);
  scene.objects = {onBall ? ballOf(shared) : cardAt(-9, -9, 9, 9, 0, shared)};
  return Rendering(scene);
}

TEST(Layers, NoneMakesLight) {
  for (const Material& material :
       {Material{.baseColor = 1, .specularColor = 9}, Material{.baseColor = 1, .clearcoat = 1},
        Material{.baseColor = 1, .sheenColor = 1, .sheenRoughness = 0.3F},
        Material{.baseColor = 1, .metallic = 1, .roughness = 0.2F, .anisotropy = 0.5F},
        Material{.baseColor = 1, .iridescence = 1}}) {
    Rendering picture = shown(material, kWhiteSky, true);
    for (const Rgba& pixel : picture.pixels) ASSERT_LT(pixel.g, 1.06);
    EXPECT_GT(picture.at(32, 24).g, 0.8);
  }
}

TEST(Layers, AnIndexAndASpecularColourSetTheReflectanceHeadOn) {
  const Rgba seen =
      shown({.baseColor = 0, .roughness = 0, .specularColor = Vec3f(1, 0.5F, 0), .ior = 3}, kWhiteSky).at(32, 24);
  EXPECT_NEAR(seen.r, 0.25, 0.005);
  EXPECT_NEAR(seen.g, 0.125, 0.005);
  EXPECT_NEAR(seen.b, 0, 0.005);
}

TEST(Layers, ACoatMirrorsOtherThingsOverAMatteBase) {
  Scene scene = emptyStage();
  const auto lacquer = std::make_shared<Material>(Material{.baseColor = 0, .specular = 0, .clearcoat = 1});
  scene.objects = {cardAt(-9, -9, 9, 9, 0, lacquer), cardAt(0, -9, 9, 9, 6)};
  Rendering picture(scene);
  EXPECT_NEAR(picture.at(36, 24).g, 0.04, 0.003);
  EXPECT_NEAR(picture.at(27, 24).g, 0, 0.001);
}

TEST(Layers, SheenIsBrightestAtTheOutline) {
  Rendering picture =
      shown({.baseColor = 0, .specular = 0, .sheenColor = Vec3f(0, 1, 0), .sheenRoughness = 0.3F}, kWhiteSky, true);
  EXPECT_GT(picture.at(50, 24).g, 4 * picture.at(32, 24).g);
  EXPECT_EQ(picture.at(50, 24).r, 0);
}

TEST(Layers, AnisotropyStretchesAHighlightAlongTheTurnedTangent) {
  Material brushed{.baseColor = 1, .metallic = 1, .roughness = 0.15F, .anisotropy = 0.7F};
  Rendering along = shown(brushed, kHeadOn);
  brushed.anisotropyRotation = 90.0F;
  Rendering across = shown(brushed, kHeadOn);
  EXPECT_GT(along.at(52, 24).g, 20 * along.at(32, 44).g);
  EXPECT_NEAR(across.at(32, 44).g / along.at(52, 24).g, 1, 0.05);
}

TEST(Layers, AFilmAQuarterOfAGreenWaveThickCancelsThatColour) {
  const auto reflected = [](float waves) {
    const Material coated{.baseColor = 0,
                          .roughness = 0,
                          .iridescence = 1,
                          .iridescenceIor = 1.225F,
                          .iridescenceThickness = waves * 540 / 1.225F};
    return shown(coated, kWhiteSky).at(32, 24).g;
  };
  EXPECT_LT(reflected(0.25F), 0.004);
  EXPECT_NEAR(reflected(0.5F), 0.04, 0.005);
}

TEST(Layers, ShowInAMirrorAsTheyDoToTheCamera) {
  const auto velvet = std::make_shared<Material>(Material{.baseColor = 0.1F,
                                                          .clearcoat = 1,
                                                          .clearcoatRoughness = 0.5F,
                                                          .sheenColor = Vec3f(0, 1, 0),
                                                          .sheenRoughness = 1});
  Scene scene = emptyStage();
  scene.lights = {{.direction = Vec3d(1, 0, -1).normalized(), .shadows = false}};
  scene.objects = {cardAt(-9, -9, 9, 9, -6, velvet)};
  const Rgba direct = Rendering(scene).at(32, 24);
  scene.lights[0].direction.z *= -1;
  const auto mirror = std::make_shared<Material>(Material{.baseColor = 1, .metallic = 1, .roughness = 0});
  scene.objects = {cardAt(-0.5F, -0.5F, 0.5F, 0.5F, 0, mirror), cardAt(-9, -9, 9, 9, 6, velvet)};
  const Rgba mirrored = Rendering(scene).at(32, 24);
  EXPECT_NEAR(mirrored.g / direct.g, 1, 0.05);
  EXPECT_GT(mirrored.g, 1.5 * mirrored.r);
}

}  // namespace
}  // namespace olema
