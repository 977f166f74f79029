#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

using std::numbers::pi;

/// A white wall in the plane z = 0, at 100 pixels a unit, which a sun at 45 degrees lights to exactly 1. What stands at
/// z = h shades the wall h units to its right.
Scene sunlitWall(float angle = 0) {
  Scene scene = emptyStage(200, 40);
  scene.image.samples = 4;
  scene.render.bounces = 0;
  scene.camera.pose = cameraAt({0, 0, 5}, {0, 0, 0}, 500, scene.image);
  scene.lights = {{.power = Vec3f(pi * std::sqrt(2.0F)), .direction = Vec3d(1, 0, -1).normalized(), .angle = angle}};
  scene.objects = {cardAt(-9, -9, 9, 9, 0, whiteMatte())};
  return scene;
}

/// Down a column of the wall, whose middle is at `x`.
float lightAt(Rendering& rendering, double x) {
  float sum = 0;
  for (int y = 0; y < rendering.window.y1; ++y) sum += rendering.at(int(100 + 100 * x), y).r;
  return sum / float(rendering.window.y1);
}

float greatestDifference(const Rendering& a, const Rendering& b) {
  float greatest = 0;
  for (size_t i = 0; i < a.pixels.size(); ++i) greatest = std::max(greatest, std::abs(a.pixels[i].r - b.pixels[i].r));
  return greatest;
}

Scene withoutShadows(Scene scene) {
  for (Light& light : scene.lights) light.shadows = false;
  return scene;
}

class Shadows : public SimdTargetTest {};

TEST_P(Shadows, FallWhereGeometrySaysFromEveryKindOfLight) {
  for (const Light::Type type : {Light::Type::kDistant, Light::Type::kPoint, Light::Type::kSpot}) {
    Scene scene = sunlitWall();
    scene.lights[0].type = type;
    scene.lights[0].position = {-4, 0, 4};
    scene.objects.push_back(cardAt(-9, -9, -2, 9, 2, whiteMatte()));
    Rendering shaded(scene), lit(withoutShadows(scene));
    EXPECT_LT(lightAt(shaded, -0.045), 1e-5);
    EXPECT_FLOAT_EQ(lightAt(shaded, 0.025), lightAt(lit, 0.025));
    EXPECT_GT(lightAt(lit, -0.045), 0);
  }
}

TEST_P(Shadows, OfAWideLightAreTheShareOfItsDiscThatIsHidden) {
  Scene scene = sunlitWall(8);
  scene.objects.push_back(cardAt(-9, -9, -2, 9, 2, whiteMatte()));
  Rendering rendering(scene);
  const double radius = 4 * std::tan(radians(4));
  for (double x = -0.395; x < 0.4; x += 0.05) {
    const double t = std::clamp(x / radius, -1.0, 1.0);
    EXPECT_NEAR(lightAt(rendering, x), 0.5 + (std::asin(t) + t * std::sqrt(1 - t * t)) / pi, 0.13) << x;
  }
}

OLEMA_ON_EVERY_TARGET(Shadows);

TEST(Shadow, SharpensNearItsCaster) {
  const auto penumbraPixels = [](float height) {
    Scene scene = sunlitWall(10);
    scene.camera.pose = cameraAt({0.9, 0, 5}, {0.9, 0, 0}, 500, scene.image);
    scene.objects.push_back(cardAt(-9, -9, 0.5F - height, 9, height, whiteMatte()));
    Rendering rendering(scene);
    int count = 0;
    for (int x = 0; x < 200; ++x) count += std::abs(rendering.at(x, 20).r - 0.5) < 0.4;
    return count;
  };
  EXPECT_NEAR(penumbraPixels(0.3F), 7, 3);
  EXPECT_NEAR(penumbraPixels(1.2F), 29, 6);
}

TEST(Shadow, LeavesAConvexSurfaceAloneAtAnyScaleAndSpeed) {
  for (const double scale : {1e-3, 1.0, 1e4}) {
    for (const Light::Type type : {Light::Type::kDistant, Light::Type::kPoint}) {
      for (const double speed : {0.0, 0.8}) {
        Scene scene = emptyStage();
        scene.render.blurCoarsening = 0;
        scene.camera.nearClip *= scale;
        scene.camera.pose = cameraAt({0, 0, 5 * scale}, {0, 0, 0}, 100, scene.image);
        // Far enough that the ball's terminator stays put as it moves.
        const auto power = float(type == Light::Type::kPoint ? 9000 * scale * scale : 3);
        scene.lights = {{type, Vec3f(power), Vec3d(30, 40, 20) * scale, Vec3d(-3, -4, -2).normalized()}};
        scene.objects = {ballOf(whiteMatte())};
        scene.objects[0].objectToWorld = {
            [=](double time) {
              return translation({time * speed, 0, time * speed}) * Mat4d().setScale(scale);
            },
            {}};
        EXPECT_LT(greatestDifference(Rendering(scene), Rendering(withoutShadows(scene))), 0.03)
            << scale << " " << speed;
      }
    }
  }
}

TEST(Shadow, OfAMovingCasterIsSmearedAlongItsPath) {
  Scene scene = sunlitWall();
  scene.objects.push_back(cardAt(-9, -9, -2, 9, 2, whiteMatte()));
  scene.objects[1].objectToWorld = sliding({0.8, 0, 0}, {0, 0, 2});
  Rendering rendering(scene);
  for (double x = -0.495; x < 0.5; x += 0.03) {
    EXPECT_NEAR(lightAt(rendering, x), std::clamp(0.5 + x / 0.8, 0.0, 1.0), 0.08) << x;
  }
}

TEST(Shadow, IsAsDarkAsItsCastersAreOpaque) {
  Scene scene = sunlitWall();
  const auto half = whiteMatte(), cutOut = whiteMatte();
  half->opacity = 0.5F;
  cutOut->opacity = expression("Po.x > -1.4");
  scene.objects.push_back(cardAt(-3, -9, -2, 9, 2, half));
  scene.objects.push_back(cardAt(-4, -9, -3.5, 9, 3, half));
  scene.objects.push_back(cardAt(-1.8, -9, -1.1, 9, 2, cutOut));
  Rendering rendering(scene);
  EXPECT_NEAR(lightAt(rendering, -0.75), 0.25, 1e-4);
  EXPECT_NEAR(lightAt(rendering, -0.25), 0.5, 1e-4);
  EXPECT_NEAR(lightAt(rendering, 0.4), 1, 1e-4);
  EXPECT_NEAR(lightAt(rendering, 0.75), 0, 1e-4);
}

TEST(Shadow, CountsEachMovingClearCasterOnce) {
  Rendering found(sceneFrom(R"(image: {resolution: [64, 48]}
render: {bounces: 0}
camera: {position: [0, 1, 4]}
lights: [{type: distant, intensity: 3.14159}]
objects:
  - {shape: plane, scale: 8, material: {base_color: 1, specular: 0}}
  - {shape: plane, translate: [0, 3, 0], material: {opacity: 0.5}, rotate: {keys: {0: [0, 0, 0], 2: [0, 40, 0]}}}
  - {shape: plane, translate: [0, 3.1, 0], material: {opacity: 0.5}, rotate: {keys: {0: [0, 10, 0], 2: [0, 50, 0]}}}
)"));
  EXPECT_NEAR(found.at(32, 24).g, 0.25, 0.02);
}

TEST(Shadow, FollowsADisplacement) {
  Scene scene = sunlitWall();
  const auto raised = whiteMatte();
  raised->displacement = 0.5F;
  scene.objects.push_back(cardAt(-9, -9, -2, 9, 2, raised));
  Rendering rendering(scene);
  EXPECT_NEAR(lightAt(rendering, 0.45), 0, 1e-4);
  EXPECT_NEAR(lightAt(rendering, 0.55), 1, 1e-4);
}

TEST(Shadow, IsSharpNearTheCameraOnAFloorThatRunsToTheHorizon) {
  Scene scene = emptyStage(96, 96);
  scene.image.samples = 4;
  scene.camera.pose = cameraAt({0, 1, 0}, {0, 0.5, -1}, 80, scene.image);
  scene.render.bounces = 0;
  scene.lights = {{.power = Vec3f(pi)}};
  for (const auto& [scale, at] : {std::pair(1e4, Vec3d(0)), std::pair(9.0, Vec3d(-9, 50, 0))}) {
    Object& plane = scene.objects.emplace_back(ballOf(whiteMatte()));
    plane.shape = Shape::kPlane;
    plane.objectToWorld = Mat4d().setScale(scale) * translation(at);
  }
  Rendering rendering(scene);
  EXPECT_EQ(rendering.at(44, 90).r, 0);
  EXPECT_NEAR(rendering.at(51, 90).r, 1, 1e-4);
}

TEST(Shadow, OfAWireIsUnbroken) {
  Scene scene = sunlitWall();
  scene.objects.push_back(cardAt(-2.008F, -9, -1.992F, 9, 2, whiteMatte()));
  scene.objects[1].objectToWorld =
      translation({2, 0, 0}) * Mat4d().setAxisAngle(Vec3d(0, 0, 1), 0.2) * translation({-2, 0, 2});
  Rendering rendering(scene);
  for (int y = 0; y < 40; ++y) {
    float hidden = 0;
    for (int x = 85; x < 115; ++x) hidden += 1 - rendering.at(x, y).r;
    EXPECT_NEAR(hidden, 1.6, 0.6) << y;
  }
}

TEST(Shadow, IsSkewedByARollingShutter) {
  Scene scene = sunlitWall();

  scene.camera.rollingShutter = 0.5;
  scene.objects.push_back(cardAt(-9, -9, -2, 9, 2, whiteMatte()));
  scene.objects[1].objectToWorld = sliding({0.8, 0, 0}, {0, 0, 2});
  Rendering rendering(scene);
  const auto shadedPixels = [&](int y) {
    float sum = 0;
    for (int x = 0; x < 200; ++x) sum += 1 - rendering.at(x, y).r;
    return sum;
  };
  // The caster goes 80 pixels while 40 rows are scanned.
  EXPECT_NEAR(shadedPixels(30) - shadedPixels(10), 40, 3);
}

}  // namespace
}  // namespace olema
