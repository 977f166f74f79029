// Highlights, patterns and displacements, against the same scenes sampled finely and against formulas.
#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

double totalRed(const Rendering& rendering) {
  double sum = 0;
  for (const Rgba& pixel : rendering.pixels) sum += pixel.r;
  return sum;
}

TEST(Highlights, OnACylinderHaveTheirLightAndNoHaze) {
  Scene scene = sceneFrom(R"(image: {resolution: [48, 8], samples: 256, filter: box}
camera: {position: [0, 0, 100], look_at: [0, 0, 0], fov: 0.38}
lights: [{type: distant, direction: [0.3, 0, -1], shadows: false}]
render: {bounces: 0}
objects: [{shape: cylinder, material: {metallic: 1, roughness: 0.15, base_color: 1}}])");
  Rendering filtered(scene);
  scene.render.shading = RenderSettings::Shading::kSupersample;
  Rendering truth(scene);
  const auto lightIn = [](Rendering& picture, int first, int end) {
    float sum = 0;
    for (int x = first; x < end; ++x) sum += picture.at(x, 4).g;
    return sum;
  };
  EXPECT_NEAR(lightIn(filtered, 0, 48) / lightIn(truth, 0, 48), 1, 0.1);
  EXPECT_LT(lightIn(filtered, 31, 48), 5 * lightIn(truth, 31, 48));
}

TEST(Highlights, KeepTheirLightWhereverASmallBallDrifts) {
  for (const double radius : {2.0, 5.0, 12.0}) {
    for (int step = 0; step < 5; ++step) {
      Scene scene = emptyStage(32, 32);
      scene.image.samples = 64;
      scene.render.bounces = 0;
      scene.lights = {Light{.direction = Vec3d(-1, -1, -2).normalized(), .shadows = false}};
      scene.objects = {ballOf(std::make_shared<Material>(Material{.baseColor = 1, .metallic = 1, .roughness = 0.05F}))};
      scene.objects[0].objectToWorld = Mat4d().setScale(radius / 20) * translation(Vec3d(0.011, 0.007, 0) * step);
      // A mirror ball sends its cross-section's light evenly every way.
      EXPECT_NEAR(totalRed(Rendering(scene)) / (radius * radius / 4), 1, 0.3) << radius << " " << step;
    }
  }
}

Scene floorOf(const std::string& pattern) {
  Scene scene = emptyStage();
  scene.image.filter = PixelFilter::ofType(PixelFilter::Type::kGaussian);
  scene.objects = {cardAt(-3, -3, 3, 3, 0, glowing(expression(pattern)))};
  scene.objects[0].objectToWorld = Mat4d().setEulerAngles(Vec3d(-0.5, 0, 0.3));
  return scene;
}

class Patterns : public SimdTargetTest {};

TEST_P(Patterns, ThatAreTooFineBecomeTheirMeans) {
  const std::vector<std::pair<std::string, double>> means{{"checker(Po.xy * 97)", 0.5},
                                                          {"0.5 + noise(Po * 211)", 0.5},
                                                          {"voronoi(Po * 211)", 0.52},
                                                          {"fract(Po.x * 173.3)", 0.5},
                                                          {"pow(sin(Po.x * 777), 2)", 0.5},
                                                          {"step(0.75, fract(Po.x * 91.7))", 0.25},
                                                          {"checker(Po.xy * 97) > 0.7 ? 1 : 0", 0.5}};
  for (const auto& [pattern, mean] : means) {
    const Rendering rendering(floorOf(pattern));
    double squares = 0;
    for (const Rgba& pixel : rendering.pixels) squares += std::pow(pixel.r - mean, 2);
    EXPECT_LT(std::sqrt(squares / double(rendering.pixels.size())), 0.07) << pattern;
  }
}

OLEMA_ON_EVERY_TARGET(Patterns);

TEST(PatternEdges, LieWhereTheyShouldInEveryRow) {
  for (const std::string pattern :
       {"Po.x > 0.1 * Po.y", "floor(Po.x / 8 - 0.0125 * Po.y + 1)", "smoothstep(-1e-4, 1e-4, Po.x - 0.1 * Po.y)"}) {
    Scene scene = emptyStage();
    scene.objects = {cardAt(-3, -3, 3, 3, 0, glowing(expression(pattern)))};
    Rendering rendering(scene);
    for (int y = 0; y < 48; ++y) {
      double lit = 0;
      for (int x = 0; x < 64; ++x) lit += rendering.at(x, y).r;
      EXPECT_NEAR(lit, 32 - 0.1 * (23.5 - y), 0.15) << pattern << " " << y;
    }
  }
}

TEST(SemiSharpCreases, RoundOffGraduallyAsTheyGrow) {
  const std::string cube =
      "image: {resolution: [64, 64]}\ncamera: {position: [0, 0, 10], look_at: [0, 0, 0], fov: 20}\n"
      "objects:\n- rotate: [0, 0, 0]\n  material: {emission: 'abs(N)', base_color: 0, specular: 0}\n  mesh:\n"
      "    vertices: [[-1, -1, -1], [0, -1, 0], [1, -1, -1], [-1, 1, -1], [0, 1, 0], [1, 1, -1]]\n"
      "    faces: [[0, 1, 4, 3], [1, 2, 5, 4]]\n    creases: [[1, 4, 3]]\n";
  Scene scene = sceneFrom(cube);
  float last = 0, greatestStep = 0, first = 0;
  for (int step = 0; step <= 40; ++step) {
    scene.objects[0].objectToWorld = Mat4d().setScale(0.3 * std::pow(1.04, step));
    const float ridge = Rendering(scene).at(32, 32).r;
    if (step == 0) first = last = ridge;
    greatestStep = std::max(greatestStep, std::abs(ridge - std::exchange(last, ridge)));
  }
  EXPECT_LT(greatestStep, 0.25F * std::abs(last - first));
}

TEST(FineDisplacement, LeavesASurfaceAsItWas) {
  Scene scene = emptyStage();
  scene.lights = {Light{.power = Vec3f(3), .direction = Vec3d(-1, -1, -1).normalized(), .shadows = false}};
  const auto material = whiteMatte();
  scene.objects = {ballOf(material)};
  const double smooth = totalRed(Rendering(scene));
  for (const char* bumps : {"0.05 * noise(Po * 40)", "0.02 * sin(300 * Po.x)"}) {
    material->displacement = expression(bumps);
    EXPECT_NEAR(totalRed(Rendering(scene)) / smooth, 1, 0.005) << bumps;
  }
}

}  // namespace
}  // namespace olema
