// Orthographic cameras and lenses that distort. tests/app/python holds them against OpenCV.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"

namespace olema {
namespace {

TEST(Orthographic, SeesAThingAlikeWhereverItIs) {
  const auto renderedAt = [](double x, double z) {
    return Rendering(sceneFrom(fmt::format(
        "image: {{resolution: [96, 48], passes: [depth, distance, position]}}\ncamera: {{orthographic_height: 2.4}}\n"
        "lights: [{{type: distant, direction: [-1, -1, -2], intensity: 3}}]\nobjects:\n"
        "- {{translate: [{}, 0, {}], children: [{{shape: sphere, scale: 0.6, material: {{roughness: 0.3}}}},"
        " {{shape: cube, scale: [1, 1, 0.1], translate: [0, 0, -1]}}]}}\n",
        x, z)));
  };
  Rendering near = renderedAt(-1, 3), far = renderedAt(1, -15);
  double difference = 0;
  for (int i = 0; i < 48 * 48; ++i) {
    difference += std::abs(near.at(4 + i % 48, i / 48).r - far.at(44 + i % 48, i / 48).r);
  }
  EXPECT_LT(difference / (48 * 48), 0.01);
  EXPECT_NEAR(far.channel(0, 85, 6), 20.9, 1e-3);
  EXPECT_NEAR(far.channel(1, 85, 6), 20.9, 1e-3);
  EXPECT_NEAR(far.channel(2, 85, 6), 1.875, 1e-4);
}

TEST(Orthographic, BlursEvenlyWhatAlsoRecedes) {
  Rendering rendering(sceneFrom(
      "image: {resolution: [96, 48], samples: 64}\ncamera: {orthographic_height: 2.4, shutter: [0, 1]}\n"
      "objects: [{shape: cube, scale: [0.2, 3, 0.001], translate: {keys: {1: [-2, 0, 4], 2: [2, 0, -20]}}}]\n"));
  for (const int x : {20, 48, 76}) {
    double alpha = 0;
    for (int y = 0; y < 48; ++y) alpha += rendering.at(x, y).a / 48;
    EXPECT_NEAR(alpha, 0.1, 0.01) << x;
  }
}

TEST(Warps, LeaveNoGapAndDoNotDependOnRegions) {
  for (const std::string lens :
       {"orthographic_height: 3", "fov: 80, distortion: [-0.3, 0.1, 0.01, -0.02], aperture_radius: 0.1",
        "fov: 90, distortion: [-0.4, 0, 0, 0], rolling_shutter: 0.5", "distortion: [2, 5, 0, 0]"}) {
    for (const std::string shading : {"vertex", "decoupled"}) {
      const Scene scene = sceneFrom(fmt::format(
          "image: {{resolution: [64, 48], samples: 4, passes: [id]}}\nrender: {{shading: {}}}\n"
          "camera: {{position: {{keys: {{0: [-1, 0, 5], 2: [1, 1, 4]}}}}, {}}}\nlights: [{{type: point, intensity: "
          "9}}]\n"
          "objects: [{{shape: cube, scale: 6}}, {{shape: torus, rotate: {{keys: {{0: [0, 0, 0], 2: [90, 0, 0]}}}}}}]\n",
          shading, lens));
      const Rendering whole(scene), parts(scene, {.regionSamples = 1000}, 2);
      EXPECT_EQ(whole.meanAlpha(), 1) << lens << shading;
      EXPECT_EQ(std::ranges::count(whole.planes[0], 0.0F), 0) << lens << shading;
      EXPECT_TRUE(whole.pixels == parts.pixels && whole.planes == parts.planes) << lens << shading;
    }
  }
}

}  // namespace
}  // namespace olema
