// The sky, bounces, area lights and mirrors, where there is a formula for the answer.
#include <gtest/gtest.h>

#include <numbers>

#include "tests/app/render/rendering.h"

namespace olema {
namespace {

using std::numbers::pi;

std::shared_ptr<Material> lambert(const MaterialValue& albedo, float emission = 0) {
  return std::make_shared<Material>(Material{albedo, 0, 1, 0, emission});
}

/// The camera is inside it.
Scene inside(Shape shape, std::shared_ptr<const Material> material) {
  Scene scene = emptyStage();
  scene.objects = {ballOf(std::move(material))};
  scene.objects[0].shape = shape;
  scene.objects[0].objectToWorld = Mat4d().setScale(6) * Mat4d().setAxisAngle(Vec3d(1, 1, 0), 0.7);
  return scene;
}

/// A white wall in the plane z = 0.
Scene wallUnder(const Light& light) {
  Scene scene = emptyStage();
  scene.lights = {light};
  scene.objects = {cardAt(-50, -50, 50, 50, 0, whiteMatte())};
  return scene;
}

Vec3d onWall(int x, int y) { return {(x - 31.5) / 20, (23.5 - y) / 20, 0}; }

void expectEverywhere(const Scene& scene, double wanted, double tolerance) {
  for (const Rgba& pixel : Rendering(scene).pixels) ASSERT_NEAR(pixel.g, wanted, tolerance);
}

TEST(Bounce, ASealedRoomIsBlackUnderEveryLight) {
  Scene scene = inside(Shape::kCube, std::make_shared<Material>());
  scene.lights = {{.type = Light::Type::kEnvironment},
                  {.power = Vec3f(10), .direction = Vec3d(1, -2, 1).normalized(), .angle = 3},
                  {.type = Light::Type::kPoint, .power = Vec3f(1000), .position = {0, 0, -12}},
                  {.type = Light::Type::kArea, .power = Vec3f(1000), .position = {0, 12, 0}}};
  expectEverywhere(scene, 0, 1e-4);
}

TEST(Bounce, WhiteThingsVanishInAFurnace) {
  Scene scene = wallUnder({.type = Light::Type::kEnvironment});
  scene.render.bounces = 32;
  scene.objects.push_back(ballOf(whiteMatte()));
  scene.objects.back().objectToWorld = Mat4d().setScale(0.7) * translation({0, 0, 0.7});
  expectEverywhere(scene, 1, 0.08);
}

TEST(Bounce, EachOneAddsATermInAGlowingShell) {
  for (const int bounces : {0, 1, 2, 8}) {
    Scene scene = inside(Shape::kSphere, lambert(0.5F, 1));
    scene.render.bounces = bounces;
    // The emission itself and its direct light come before any bounce.
    expectEverywhere(scene, 2 - std::pow(0.5, bounces + 1), 0.04);
  }
}

TEST(Bounce, EachOneAddsATermRoundALampInAShell) {
  for (const int bounces : {0, 1, 8}) {
    Scene scene = inside(Shape::kSphere, lambert(0.5F));
    scene.lights = {{.type = Light::Type::kPoint, .power = Vec3f(float(36 * pi)), .position = Vec3d(0)}};
    scene.render.bounces = bounces;
    expectEverywhere(scene, 1 - std::pow(0.5, bounces + 1), 0.04);
  }
}

TEST(Bounce, ABallHidesItsSolidAngleOfTheSky) {
  Scene scene = wallUnder({.type = Light::Type::kEnvironment});
  scene.objects.push_back(ballOf(lambert(0.0F)));
  const Vec3d centre(-1.5, 0, 1);
  scene.objects.back().objectToWorld = translation(centre);
  Rendering rendering(scene);
  for (int x = 24; x < 64; x += 3) {
    EXPECT_NEAR(rendering.at(x, 24).r, 1 - centre.z / std::pow((onWall(x, 24) - centre).length(), 3), 0.04) << x;
  }
}

TEST(Bounce, CarriesTheColourOfAPattern) {
  Scene scene = wallUnder({.power = Vec3f(float(pi)), .direction = {0, -1, 0}});
  // The sun grazes the wall, so only the floor lights it, from half of its hemisphere.
  scene.objects.push_back(ballOf(lambert(expression("P.x < 0 ? [0.4, 0, 0] : [0, 0.4, 0]"))));
  scene.objects[1].shape = Shape::kPlane;
  scene.objects[1].objectToWorld = Mat4d().setScale(50) * translation({0, -1.3, 0});
  scene.render.bounces = 1;
  Rendering rendering(scene);
  const Rgba left = rendering.at(4, 40), right = rendering.at(59, 40);
  EXPECT_GT(left.r, 3 * left.g);
  EXPECT_GT(right.g, 3 * right.r);
  EXPECT_NEAR(left.r + left.g, 0.2, 0.025);
  EXPECT_EQ(left.b, 0);
}

TEST(Bounce, NeitherAmbientLightNorALightWithoutShadowsIsBlockedOrBounces) {
  Scene scene = inside(Shape::kSphere, lambert(0.5F));
  scene.lights = {{.type = Light::Type::kAmbient}, {.type = Light::Type::kEnvironment, .shadows = false}};
  expectEverywhere(scene, 1, 0.01);
  EXPECT_EQ(Rendering(scene).stats.counters.rays, 0);
  scene.lights.emplace_back();
  expectEverywhere(scene, 1, 0.01);
  EXPECT_GT(Rendering(scene).stats.counters.rays, 0);
}

TEST(Bounce, TheDarkerOfBakedAndTracedOcclusionCounts) {
  for (const float baked : {0.25F, 0.75F}) {
    Scene scene = wallUnder({.type = Light::Type::kEnvironment});
    const auto wall = whiteMatte();
    wall->occlusion = baked;
    scene.objects[0].material = wall;
    scene.objects.push_back(ballOf(lambert(0.0F)));
    scene.objects[1].shape = Shape::kPlane;
    scene.objects[1].objectToWorld = Mat4d().setScale(500) * translation({0, -2, 0});
    EXPECT_NEAR(Rendering(scene).at(32, 24).r, std::min(baked, 0.5F), 0.04);
  }
}

/// The form factor to a parallel rectangle that has a corner straight above, one unit away.
double cornerFactor(double x, double y) {
  const double a = std::sqrt(1 + x * x), b = std::sqrt(1 + y * y);
  return (x / a * std::atan(y / a) + y / b * std::atan(x / b)) / (2 * pi);
}

TEST(AreaLight, LightsByItsFormFactorFromOneSideAndIsNotSeen) {
  Light light{.type = Light::Type::kArea, .position = {0, 0, 1}, .direction = {0, 0, -1}};
  light.sides = {Vec3d(2, 0, 0), Vec3d(0, 1, 0)};
  Rendering rendering(wallUnder(light));
  for (int x = 2; x < 64; x += 6) {
    const Vec3d at = onWall(x, 30);
    double wanted = 0;
    for (const double i : {-1.0, 1.0}) {
      for (const double j : {-1.0, 1.0}) wanted += i * j * cornerFactor(i - at.x, j / 2 - at.y);
    }
    EXPECT_NEAR(rendering.at(x, 30).r, wanted, 0.004) << x;
  }
  light.direction = {0, 0, 1};
  expectEverywhere(wallUnder(light), 0, 0);
}

TEST(Mirror, ABlurredReflectionOfAnEdgeHasNoSpecks) {
  Scene scene = emptyStage(128, 96);
  scene.camera.pose = cameraAt({0, 0, 5}, {0, 0, 0}, 400, scene.image);
  scene.lights = {{.type = Light::Type::kEnvironment}};
  scene.objects = {cardAt(-2, -2, 2, 2, 0, std::make_shared<Material>(Material{1, 1, 0.12F})),
                   cardAt(-90, -90, 0, 90, 5.001, lambert(0.0F))};
  Rendering rendering(scene);
  EXPECT_LT(rendering.at(10, 48).r, 0.05);
  EXPECT_GT(rendering.at(118, 48).r, 0.95);
  for (int y = 1; y < 96; ++y) {
    for (int x = 0; x < 128; ++x) ASSERT_NEAR(rendering.at(x, y).r, rendering.at(x, y - 1).r, 0.08) << x << ", " << y;
  }
}

TEST(Mirror, ShowsWhatIsBehindTheCameraWithItsPatternAndShadow) {
  Scene scene = emptyStage();
  scene.lights = {{.power = Vec3f(float(pi * std::sqrt(2))), .direction = Vec3d(0, -1, 1).normalized()}};
  // Ten units off in the mirror, so 10 pixels a unit. The last card shades the wall's lower half.
  scene.objects = {cardAt(-2, -2, 2, 2, 0, std::make_shared<Material>(Material{1, 1, 0})),
                   cardAt(-4, -3, 4, 3, 5.001, lambert(expression("P.x < 0 ? [1, 0, 0] : [0, 0.5, 0]"))),
                   cardAt(-9, 5, 9, 10, -5, lambert(0.0F))};
  Rendering rendering(scene);
  EXPECT_NEAR(rendering.at(29, 10).r, 1, 0.05);
  EXPECT_NEAR(rendering.at(29, 10).g, 0, 0.02);
  EXPECT_NEAR(rendering.at(35, 10).g, 0.5, 0.03);
  EXPECT_NEAR(rendering.at(29, 30).r, 0, 0.03);
  scene.render.bounces = 0;
  expectEverywhere(scene, 0, 1e-3);
}

TEST(Emission, OfATubeNearAWallFallsOffAsALinesDoes) {
  std::string points;
  for (int i = -30; i <= 30; ++i) points += "[0, " + std::to_string(i / 10.0) + ", 0.1], ";
  Rendering found(sceneFrom(R"(image: {resolution: [256, 256]}
render: {bounces: 0}
camera: {position: [0, 0, 4], look_at: [0, 0, 0], orthographic_height: 2}
objects:
  - {shape: plane, scale: 3, rotate: [90, 0, 0], material: {base_color: 1, specular: 0}}
  - {material: {emission: 100}, curves: {widths: 0.02, points: [)" +
                            points + "]}}"));
  for (const int x : {144, 160, 192}) {
    const double aside = (x + 0.5) / 128 - 1;
    EXPECT_NEAR(meanOver(found, {x, 0, x + 1, 256}) / (100 * 0.01 * 0.1 / (aside * aside + 0.01)), 1, 0.2) << x;
  }
}

TEST(Emission, OfASmallSquareMakesAPoolThatFallsOffAsAPointsDoes) {
  for (const std::string square : {"scale: 0.1, translate: [0.5, -0.7, 1], material: {emission: 100}",
                                   "scale: 1.5, translate: [0, 0, 1], material: {emission: '100 * step(max(abs(P.x - "
                                   "0.5), abs(P.y + 0.7)), 0.1)'}"}) {
    Rendering found(sceneFrom(R"(image: {resolution: [128, 128]}
render: {bounces: 0}
camera: {position: [0, 0, 0.5], look_at: [0, 0, 0], orthographic_height: 3}
objects:
  - {shape: plane, scale: 3, rotate: [90, 0, 0], material: {base_color: 1, specular: 0}}
  - {shape: plane, rotate: [90, 0, 0], )" +
                              square + "}"));
    for (int y = 16; y < 120; y += 8) {
      for (int x = 16; x < 120; x += 8) {
        const Vec3d way((x + 0.5) * 3 / 128 - 2, 2.2 - (y + 0.5) * 3 / 128, 1);
        ASSERT_NEAR(found.at(x, y).r * kPi / 4 * way.length2() * way.length2(), 1, 0.15) << square << x << " " << y;
      }
    }
  }
}

TEST(Emission, OfAStripOfSmallLampsLightsAsItsMeanDoes) {
  const auto floorUnder = [](const std::string& emission) {
    return Rendering(sceneFrom(R"(image: {resolution: [96, 96]}
render: {bounces: 0}
camera: {position: [0, 0, 0.5], look_at: [0, 0, 0], orthographic_height: 2}
objects:
  - {shape: plane, scale: 3, rotate: [90, 0, 0], material: {base_color: 1, specular: 0}}
  - {shape: plane, scale: [1.5, 1, 0.01], rotate: [90, 0, 0], translate: [0, 0, 1], material: {emission: )" +
                               emission + "}}"));
  };
  const Rendering found = floorUnder("'100 * step(0.9, fract(P.x * 4))'"), wanted = floorUnder("10");
  for (size_t i = 0; i < found.pixels.size(); ++i) ASSERT_NEAR(found.pixels[i].r / wanted.pixels[i].r, 1, 0.3) << i;
}

TEST(Bounce, DoesNotLeakAlongAWallPastAShelf) {
  Rendering found(sceneFrom(R"(image: {resolution: [160, 120]}
render: {bounces: 0}
camera: {position: [0, 0, 4], look_at: [0, 0, 0], fov: 30}
objects:
  - {shape: plane, scale: 3, rotate: [90, 0, 0]}
  - {shape: cube, scale: [3, 0.05, 0.15], translate: [0, 0, 0.15]}
  - {shape: cube, scale: [2, 0.005, 0.01], translate: [0, 0.07, 0.1], material: {emission: 100}}
)"));
  EXPECT_GT(found.at(80, 52).g, 1);
  for (int y = 68; y < 120; ++y) ASSERT_LT(found.at(80, y).g, 0.005) << y;
}

TEST(SkyLight, ThroughASmallSkylightIsItsFormFactor) {
  // A black room 4 wide and 2 high, with a hole of 0.3 by 0.3 in the middle of its ceiling.
  Rendering found(sceneFrom(R"(image: {resolution: [96, 96]}
camera: {position: [0, 1.5, 0], look_at: [0, 0, 0], up: [0, 0, -1], orthographic_height: 2}
lights: [{type: environment, intensity: 100}]
objects:
  - {shape: plane, scale: 2, material: {base_color: 1, specular: 0}}
  - material: {base_color: 0, specular: 0}
    mesh:
      vertices: [[-2, -1, -2], [2, -1, -2], [2, -1, 2], [-2, -1, 2], [-2, 2, -2], [2, 2, -2], [2, 2, 2], [-2, 2, 2],
                 [-0.15, 2, -0.15], [0.15, 2, -0.15], [0.15, 2, 0.15], [-0.15, 2, 0.15]]
      faces: [[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7],
              [4, 5, 9, 8], [5, 6, 10, 9], [6, 7, 11, 10], [7, 4, 8, 11]]
)"));
  for (int y = 8; y < 88; ++y) {
    for (int x = 8; x < 88; ++x) {
      const float squared = 4 + (Vec2f(Imath::V2i(x, y)) / 48 - Vec2f(1)).length2();
      ASSERT_NEAR(found.at(x, y).g / (100 * 0.09F * 4 / (kPi * squared * squared)), 1, 0.2) << x << " " << y;
    }
  }
}

TEST(Bounce, DoesNotDependOnHowFarAwayAnOrthographicCameraIs) {
  const auto backWallFrom = [](const std::string& position) {
    return Rendering(sceneFrom(R"(image: {resolution: [96, 72]}
lights: [{type: distant, direction: [-1, -1.2, -0.6], intensity: 3}]
objects:
  - {shape: plane, scale: 10}
  - {shape: cube, scale: [1, 0.02, 0.6], translate: [0, 1, 0]}
  - {shape: cube, scale: [1, 0.5, 0.02], translate: [0, 0.5, -0.6]}
  - {shape: cube, scale: [0.02, 0.5, 0.6], translate: [1, 0.5, 0]}
camera: {look_at: [0, 0.5, 0], orthographic_height: 2.2, position: )" +
                               position + "}"))
        .at(48, 32)
        .g;
  };
  EXPECT_NEAR(backWallFrom("[0, 20.5, 300]") / backWallFrom("[0, 0.7, 3]"), 1, 0.1);
}

}  // namespace
}  // namespace olema
