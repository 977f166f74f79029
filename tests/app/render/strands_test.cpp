// Curves and points, against the areas and the light of true tubes and balls.
#include <fmt/core.h>

#include "tests/app/render/rendering.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

/// One unit in the plane z = 0 is 20 pixels.
Scene stageWith(const std::string& objects, const std::string& more = "", const std::string& image = "samples: 256") {
  return sceneFrom(
      fmt::format("image: {{resolution: [64, 48], filter: box, {}}}\n"
                  "camera: {{position: [0, 0, 100], intrinsics: {{fx: 2000}}}}\nobjects: [{}]\n{}\n",
                  image, objects, more));
}

double pixelsCovered(const Scene& scene) { return Rendering(scene).meanAlpha() * 64 * 48; }

double meanRed(const Rendering& rendering) {
  double sum = 0;
  for (const Rgba& pixel : rendering.pixels) sum += pixel.r;
  return sum / double(rendering.pixels.size());
}

using Strands = SimdTargetTest;

TEST_P(Strands, ACurveCoversItsLengthTimesItsWidthInEveryBasisAndMode) {
  for (const std::string basis : {"linear", "bspline", "catmull_rom"}) {
    for (const std::string mode : {"nomotion", "interval", "interleave"}) {
      for (const double width : {0.01, 0.2}) {
        const Scene scene = stageWith(
            fmt::format(
                "{{curves: {{points: [[-0.8, -0.6, 0], [-0.2, -0.15, 0], [0.8, 0.6, 0]], widths: {}, basis: {}}},"
                " rotate: {{keys: {{0: [-20, 0, 0], 2: [20, 0, 0]}}}}}}",
                width, basis),
            "render: {rasterizer: " + mode + "}", "samples: 64");
        EXPECT_NEAR(pixelsCovered(scene) / (400 * 2 * width), 1, width < 0.1 ? 0.1 : 0.02) << basis << mode << width;
      }
    }
  }
}

TEST_P(Strands, APointCoversItsCircleAtAnySize) {
  for (const double radius : {0.03, 0.06, 0.2, 1.1}) {
    const Scene scene = stageWith(fmt::format("{{points: {{positions: [[0.013, 0.021, 0]], radii: {}}}}}", radius));
    EXPECT_NEAR(pixelsCovered(scene) / (400 * kPi * radius * radius), 1, radius < 0.1 ? 0.06 : 0.01) << radius;
  }
}

OLEMA_ON_EVERY_TARGET(Strands);

TEST(Curves, KeepTheirWidthRoundACorner) {
  const Scene scene = stageWith("{curves: {points: [[-1, -1, 0], [0, 0, 0], [1, -1, 0]], widths: 0.2, basis: linear}}");
  EXPECT_NEAR(pixelsCovered(scene), 400 * 0.2 * 2 * std::sqrt(2), 2);
}

TEST(Curves, FaceTheEyeWhileTheySpin) {
  const Scene scene = stageWith(
      "{curves: {points: [[0, -1, 0], [0, 1, 0]], widths: 0.2}, rotate: {keys: {0: [0, 0, 0], 2: [0, 720, 0]}}}");
  EXPECT_NEAR(pixelsCovered(scene), 400 * 0.2 * 2, 4);
}

TEST(Curves, ShadeAsTubesHoweverThin) {
  for (const double width : {0.02, 0.1, 0.6}) {
    const Rendering rendering(
        stageWith(fmt::format("{{curves: {{points: [[-1, -0.3, 0], [1, 0.3, 0]], widths: {}}}, material: {{base_color: "
                              "1, specular: 0}}}}",
                              width),
                  "lights: [{type: distant, direction: [0, 0, -1], intensity: 3.1416, shadows: false}]"));
    EXPECT_NEAR(meanRed(rendering) / rendering.meanAlpha(), kPi / 4, 0.04) << width;
  }
}

TEST(Curves, ShineWhereTheLightIsOnTheirConeOfReflection) {
  const auto shine = [](const char* direction) {
    return meanRed(Rendering(stageWith(
        "{curves: {points: [[0, -1, 0], [0, 1, 0]], widths: 0.02}, material: {base_color: 0, roughness: 0.3}}",
        fmt::format("lights: [{{type: distant, direction: {}, shadows: false}}]", direction))));
  };
  EXPECT_GT(shine("[1, 0, -1]"), 0.5 * shine("[0, 0, -1]"));
  EXPECT_LT(shine("[0, 1, -1]"), 0.1 * shine("[0, 0, -1]"));
}

TEST(Points, LookAndMeasureAsASphereDoes) {
  const auto rendered = [](const std::string& ball) {
    return Rendering(stageWith(ball + ", {shape: cube, scale: [3, 3, 0.1], translate: [0, 0, -1.2]}",
                               "lights: [{type: distant, direction: [1, 0, -2], intensity: 3}]", "passes: [depth]"));
  };
  const Rendering point = rendered("{points: {positions: [[0, 0, 0]], radii: 1}}"),
                  sphere = rendered("{shape: sphere}");
  double error = 0;
  for (size_t i = 0; i < point.pixels.size(); ++i) error += std::abs(point.pixels[i].r - sphere.pixels[i].r);
  EXPECT_LT(error / (64 * 48), 0.01);
  EXPECT_NEAR(point.channel(0, 40, 30), sphere.channel(0, 40, 30), 0.01);
}

TEST(Curves, CastTheShadowOfTheirWidth) {
  const auto lit = [](const std::string& strand) {
    return meanRed(
        Rendering(stageWith("{shape: cube, scale: [3, 3, 0.1], material: {specular: 0}}" + strand,
                            "render: {bounces: 0}\nlights: [{type: distant, direction: [-1, 0, -1]}]", "samples: 16")));
  };
  const double share = 1 - lit(", {curves: {points: [[3, -9, 3], [3, 9, 3]], widths: 0.3}}") / lit("");
  EXPECT_NEAR(share, 0.3 * std::sqrt(2) / 3.2, 0.01);
}

TEST(Curves, DeformAndShowTheirFlow) {
  const Rendering rendering(
      stageWith("{curves: {points: {keys: {1: [[0, -1, 0], [0, 1, 0]], 2: [[0.5, -1, 0], [0.5, 1, 0]]}}, widths: 0.2}}",
                "", "passes: [flow]"));
  EXPECT_NEAR(rendering.channel(0, 32, 24), 10, 0.05);
  EXPECT_NEAR(rendering.channel(1, 32, 24), 0, 0.05);
}

TEST(Fur, DoesNotDependOnRegionsOrModes) {
  Random random(1);
  std::string points;
  Vec3f at(0);

  for (int i = 0; i < 15000; ++i) {
    const Vec3f step(random.between(-1, 1), random.between(-1, 1), random.between(-1, 1));
    at = i % 3 == 0 ? step : at + step * 0.1F;
    points += fmt::format("[{}, {}, {}],", at.x, at.y, at.z);
  }
  for (const std::string mode : {"shading: vertex", "shading: decoupled", "antialiasing: adaptive"}) {
    const Scene scene = stageWith(
        fmt::format(
            "{{curves: {{points: &p [{}], counts: 3, widths: 0.0005}}, rotate: {{keys: {{0: [0, 0, 0], 2: [0, 90, "
            "0]}}}}}}, {{points: {{positions: *p, radii: 0.008}}}}",
            points),
        "lights: [{type: distant}, {type: environment}]\nrender: {" + mode + "}", "samples: 4, passes: [id]");
    const Rendering whole(scene), parts(scene, {.regionSamples = 1000}, 2);
    EXPECT_GT(whole.meanAlpha(), 0.3) << mode;
    EXPECT_TRUE(whole.pixels == parts.pixels && whole.planes == parts.planes) << mode;
  }
}

TEST(Instances, OfNoSizeCostNothing) {
  const Rendering rendering(stageWith("{shape: torus, instances: [[[0, 0, 0, 1], [0, 0, 0, 0], [0, 0, 0, 0]]]}",
                                      "lights: [{type: distant}]", "passes: [flow, visibility]"));
  EXPECT_EQ(rendering.stats.counters.micropolygons, 0);
}

TEST(AreaLights, AreCutOffInAMirrorByWhatHidesThem) {
  Rendering rendering(sceneFrom(
      "image: {resolution: [64, 48]}\ncamera: {intrinsics: {fx: 100}}\nrender: {bounces: 0}\n"
      "lights: [{type: area, position: [0, 0, 10], size: [6, 6]}]\nobjects:\n"
      "- {shape: cube, scale: [3, 3, 0.01], material: {base_color: 1, metallic: 1, roughness: 0.05}}\n"
      "- {shape: cube, scale: [4, 4, 0.01], translate: [4, 0, 9], material: {base_color: 0, specular: 0}}\n"));
  EXPECT_NEAR(rendering.at(24, 24).r, 1, 0.1);
  EXPECT_NEAR(rendering.at(40, 24).r, 0, 0.1);
}

}  // namespace
}  // namespace olema
