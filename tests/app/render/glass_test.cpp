// Glass, where there is a formula for the answer.
#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"

namespace olema {
namespace {

/// What one face with an index of 1.5 passes, head on.
constexpr double kPassed = 0.96;

std::shared_ptr<Material> glass(bool thin, const Vec3f& color = Vec3f(1), float roughness = 0) {
  return std::make_shared<Material>(
      Material{.baseColor = color, .roughness = roughness, .transmission = 1, .thinWalled = thin});
}

/// From z = -depth / 2 to depth / 2.
Object slab(double depth, std::shared_ptr<const Material> material, double degrees = 0) {
  Object object = ballOf(std::move(material));
  object.shape = Shape::kCube;
  object.objectToWorld =
      Mat4d().setScale(Vec3d(3, 3, depth / 2)) * Mat4d().setAxisAngle(Vec3d(0, 1, 0), radians(degrees));
  return object;
}

/// With no light, so that only what glows shows.
Scene before(const MaterialValue& glow, std::vector<Object> objects) {
  Scene scene = emptyStage();
  scene.objects = std::move(objects);
  scene.objects.push_back(cardAt(-20, -20, 20, 20, -5, glowing(glow)));
  return scene;
}

TEST(Glass, EachPaneTakesItsColourAndItsReflection) {
  for (const float roughness : {0.0F, 0.09F, 0.3F}) {
    const auto tinted = glass(true, {1, 0.5F, 1}, roughness);
    const Rgba seen = Rendering(before(1, {cardAt(-3, -3, 3, 3, 0, tinted), cardAt(-3, -3, 3, 3, -1, tinted),
                                           cardAt(-3, -3, 3, 3, -2, tinted)}))
                          .at(32, 24);
    EXPECT_NEAR(seen.r, std::pow(kPassed, 3), 0.02) << roughness;
    EXPECT_NEAR(seen.g, std::pow(kPassed / 2, 3), 0.005) << roughness;
    EXPECT_NEAR(seen.a, 1, 1e-6);
  }
}

TEST(Glass, KeepsItsFaintReflectionsWhereAPixelsRaysTakeTurns) {
  // Stripes give each pixel several rays, and only the two deepest faces mirror the glow behind the eye.
  const auto stack = [](const MaterialValue& behind) {
    std::vector<Object> objects;
    for (const double z : {0.0, -1.0, -2.0}) {
      auto material = glass(false);
      if (z > -2) material->specular = 0;
      objects.push_back(slab(0.2, material));
      objects.back().objectToWorld = objects.back().objectToWorld.at(0) * translation({0, 0, z});
    }
    objects.push_back(cardAt(-50, -50, 50, 50, 20, glowing(Vec3f(1, 0, 0))));
    return meanOver(Rendering(before(behind, objects)), {16, 12, 48, 36});
  };
  const double plain = stack(Vec3f(0, 1, 0));
  EXPECT_NEAR(plain, 2 * (1 - kPassed), 0.01);
  EXPECT_NEAR(stack(expression("[0, step(0, sin(15 * P.x)), 0]")), plain, 0.003);
}

TEST(Glass, ASolidAbsorbsByItsDepth) {
  const auto amber = glass(false);
  amber->attenuationColor = Vec3f(1, 0.5F, 0.1F);
  amber->attenuationDistance = 0.5F;
  for (const double depth : {0.25, 1.0}) {
    const Rgba seen = Rendering(before(1, {slab(depth, amber)})).at(32, 24);
    EXPECT_NEAR(seen.r, kPassed * kPassed, 0.01);
    EXPECT_NEAR(seen.g, kPassed * kPassed * std::pow(0.5, depth / 0.5), 0.01);
  }
}

TEST(Glass, ATiltedSlabShiftsWhatIsBehindItBySnellsLaw) {
  for (const float ior : {1.0F, 1.5F, 2.4F}) {
    const auto clear = glass(false);
    clear->ior = ior;
    Rendering picture(before(expression("[P.x + 2, 1, 0]"), {slab(1, clear, 40)}));
    const Rgba left = picture.at(31, 24), right = picture.at(32, 24);
    const double inside = std::asin(std::sin(radians(40)) / ior);
    EXPECT_NEAR(std::abs((left.r + right.r) / (left.g + right.g) - 2),
                std::sin(radians(40) - inside) / std::cos(inside), 0.02);
  }
}

TEST(Glass, RoughnessBlursWhatIsBehindIt) {
  const auto besideTheEdge = [](float roughness) {
    return Rendering(before(expression("P.x > 0"), {cardAt(-3, -3, 3, 3, 0, glass(true, Vec3f(1), roughness))}))
        .at(28, 24)
        .r;
  };
  EXPECT_NEAR(besideTheEdge(0), 0, 1e-3);
  EXPECT_NEAR(besideTheEdge(0.5F), 0.4, 0.12);
}

TEST(Glass, CastsAShadowOfItsOwnColour) {
  const auto amber = glass(false);
  amber->attenuationColor = Vec3f(1, 0.25F, 1);
  amber->attenuationDistance = 1.0F;
  Object solid = slab(0.5, amber);
  solid.objectToWorld = solid.objectToWorld.at(0) * translation({0, 0, 7});
  for (const auto& [caster, passed] :
       {std::pair(cardAt(-3, -3, 3, 3, 7, glass(true, {1, 0.5F, 1})), kPassed), {solid, kPassed * kPassed}}) {
    Scene scene = emptyStage();
    scene.render.bounces = 0;
    scene.lights = {{.power = Vec3f(kPi), .direction = {0, 0, -1}}};
    scene.objects = {cardAt(-9, -9, 9, 9, 0, whiteMatte()), caster};
    const Rgba seen = Rendering(scene).at(20, 30);
    EXPECT_NEAR(seen.r, passed, 0.01);
    EXPECT_NEAR(seen.g, passed / 2, 0.01);
  }
}

TEST(Glass, ThatRestsOnAFloorShowsIt) {
  const auto sunkBy = [](const std::string& depth) {
    return Rendering(sceneFrom(R"(image: {resolution: [96, 96]}
camera: {position: [0, 2, 5]}
lights: [{type: point, position: [1, 3, 2], intensity: 30}]
objects:
  - {shape: plane, scale: 20, translate: [0, -1, 0]}
  - {shape: cylinder, material: {transmission: 1, roughness: 0}, translate: [0, -)" +
                               depth + ", 0]}"));
  };
  const Rendering resting = sunkBy("0"), sunk = sunkBy("0.001");
  double error = 0;
  for (size_t i = 0; i < sunk.pixels.size(); ++i) error += std::abs(resting.pixels[i].g - sunk.pixels[i].g);
  EXPECT_LT(error / double(sunk.pixels.size()), 0.002);
}

TEST(Glass, IsASurfaceInTheDataPasses) {
  Scene scene = before(1, {cardAt(-3, -3, 3, 3, 0, glass(true))});
  scene.image.passes = {Pass::kDepth};
  EXPECT_NEAR(Rendering(scene).channel(0, 32, 24), 5, 1e-4);
}

TEST(Glass, DependsOnNeitherRegionsNorThreads) {
  Scene scene = busyScene();
  scene.objects.push_back(ballOf(glass(false, Vec3f(1), 0.2F)));
  scene.objects.push_back(cardAt(-1, -1, 2, 0, 2, glass(true, {1, 0.5F, 0.2F})));
  EXPECT_EQ(Rendering(scene).pixels, Rendering(scene, {.regionSamples = 2048}, 3).pixels);
}

}  // namespace
}  // namespace olema
