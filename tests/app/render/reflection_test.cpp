// Glass, metal and lamps as other surfaces show them.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"

namespace olema {
namespace {

TEST(Reflections, ShowChromeInAFloorOfAnyRoughness) {
  for (const char* roughness : {"0.05", "0.2", "0.3", "0.5"}) {
    // White mirrors under a white sky are as bright as it is, but for what a rough lobe loses.
    Rendering found(sceneFrom(R"(image: {resolution: [96, 96]}
camera: {position: [0, 1.6, 4], look_at: [0, 0, 0], fov: 25}
lights: [{type: environment}]
objects:
  - {shape: sphere, scale: 0.5, translate: [0, 0.55, 0], material: {base_color: 1, metallic: 1, roughness: 0}}
  - {shape: plane, scale: 10, material: {base_color: 1, metallic: 1, roughness: )" +
                              std::string(roughness) + "}}"));
    for (int y = 62; y < 96; ++y) ASSERT_NEAR(found.at(48, y).g / found.at(2, y).g, 1, 0.25) << roughness << " " << y;
  }
}

TEST(Reflections, OfGlassBendAlikeInASmoothFloorAndAGlossyOne) {
  const auto meanUnderTheBall = [](const std::string& roughness) {
    // The ball turns the sky upside down, and so shows the black floor where a straight ray would find the sky.
    Rendering found(sceneFrom(R"(image: {resolution: [96, 96]}
camera: {position: [0, 0.5, 4], look_at: [0, 0, 0], fov: 35}
lights: [{type: environment}]
objects:
  - {shape: sphere, scale: 0.5, translate: [0, 0.5, 0], material: {base_color: 1, transmission: 1, roughness: 0}}
  - {shape: plane, scale: 50, material: {base_color: 0, roughness: )" +
                              roughness + "}}"));
    float sum = 0;
    for (int y = 72; y < 80; ++y) sum += found.at(48, y).g / found.at(2, y).g / 8;
    return sum;
  };
  EXPECT_LT(meanUnderTheBall("0"), 0.7);
  EXPECT_NEAR(meanUnderTheBall("0.17"), meanUnderTheBall("0"), 0.2);
}

TEST(Reflections, LookAlikeThroughASolidWindow) {
  const std::string glowOverSatin = R"(image: {resolution: [96, 96]}
camera: {position: [0, 1, 5], look_at: [0, 0.3, 0], fov: 25}
objects:
  - {shape: plane, scale: 2, material: {base_color: 1, metallic: 1, roughness: 0.3}}
  - {shape: sphere, scale: 0.15, translate: [0, 0.6, 0], material: {emission: 10}}
)";
  const auto glassAt = [](const std::string& placing) {
    return "  - {shape: cube, " + placing + ", material: {base_color: 1, transmission: 1, roughness: 0}}";
  };
  const Rect streak{40, 68, 56, 92};
  const double bare = meanOver(Rendering(sceneFrom(glowOverSatin)), streak);
  for (const char* placing : {"scale: [3, 3, 0.005], translate: [0, 0, 3]", "scale: 0.2, translate: [0, 0.6, 0]"}) {
    EXPECT_NEAR(meanOver(Rendering(sceneFrom(glowOverSatin + glassAt(placing))), streak) / bare, 1, 0.3) << placing;
  }
}

TEST(Reflections, KeepTheLightOfAHighlightAsAFloorGrowsRough) {
  const auto lightInTheFloor = [](const std::string& roughness) {
    return meanOver(Rendering(sceneFrom(R"(image: {resolution: [96, 128]}
camera: {position: [0, 1.2, 6], look_at: [0, 0, 0], fov: 25}
lights: [{type: distant, direction: [0, 0, -1]}]
objects:
  - {shape: sphere, scale: 0.4, translate: [0, 0.5, 0], material: {base_color: 1, metallic: 1, roughness: 0.3}}
  - {shape: plane, scale: 10, material: {base_color: 1, metallic: 1, roughness: )" +
                                        roughness + "}}")),
                    {0, 66, 96, 128});
  };
  EXPECT_NEAR(lightInTheFloor("0.25") / lightInTheFloor("0"), 1, 0.4);
}

TEST(Reflections, ShowInAFloorWhatAPaneMirrorsOfAnEmitter) {
  const Rendering found(sceneFrom(R"(image: {resolution: [96, 72]}
camera: {position: [0, 1, 4], look_at: [0, 0, 0], fov: 30}
objects:
  - {shape: cube, scale: [5, 5, 0.02], translate: [0, 5, -1], material: {base_color: 1, transmission: 1, roughness: 0}}
  - {shape: cube, scale: [30, 15, 0.02], translate: [0, 15, 5], material: {base_color: 0, specular: 0, emission: 1}}
  - {shape: plane, scale: 20, material: {base_color: 1, metallic: 1, roughness: 0.25}})"));
  // Two faces mirror 4% each.
  EXPECT_NEAR(meanOver(found, {24, 50, 72, 72}), 0.08, 0.025);
}

TEST(Reflections, KeepThePointLampsLightWhereverItFallsInAFlatMirror) {
  for (const char* x : {"0.5", "0.51", "0.52", "0.53"}) {
    const Rendering found(sceneFrom(R"(image: {resolution: [96, 96]}
camera: {position: [0, 0, 5], look_at: [0, 0, 0], fov: 35}
objects: [{shape: cube, scale: [2, 2, 0.05], material: {base_color: 1, metallic: 1, roughness: 0}}]
lights: [{type: point, position: [)" +
                                    std::string(x) + ", 0.3, 0.55]}]"));
    const double focalLength = 48 / std::tan(35 * kPi / 360), distance = 4.95 + 0.5;
    EXPECT_NEAR(meanOver(found, {0, 0, 96, 96}) * 96 * 96 / std::pow(focalLength / distance, 2), 1, 0.25) << x;
  }
}

TEST(Reflections, KeepALowSunRoundInStillWater) {
  for (const double height : {0.05, 0.2, 1.0}) {
    const Rendering found(sceneFrom(fmt::format(R"(image: {{resolution: [96, 96]}}
camera: {{position: [0, {0}, 1], look_at: [0, 0, 0], fov: 20}}
lights: [{{type: distant, direction: [0, -{0}, 1], angle: 2}}]
objects: [{{shape: plane, scale: 100, material: {{base_color: 1, metallic: 1, roughness: 0}}}}])",
                                                height)));
    const double focalLength = 48 / std::tan(20 * kPi / 360);
    EXPECT_NEAR(meanOver(found, {0, 0, 96, 96}) * 96 * 96 / (focalLength * focalLength), 1, 0.05) << height;
    EXPECT_NEAR(meanOver(found, {0, 46, 96, 50}) / meanOver(found, {46, 0, 50, 96}), 1, 0.1) << height;
  }
}

TEST(Reflections, ShowNoGlintInAFloorThatAFlatMirrorThrowsElsewhere) {
  const Rendering found(sceneFrom(R"(image: {resolution: [128, 96]}
camera: {position: [0, 1.5, 5], look_at: [0, 0.3, 0], fov: 35}
lights: [{type: distant, direction: [0.25, -0.35, -1], intensity: 3}]
objects:
  - {shape: plane, scale: 20, material: {base_color: 0.9, metallic: 1, roughness: 0.2}}
  - {shape: cube, scale: [1, 0.75, 0.05], translate: [0, 0.75, -0.95], material: {metallic: 1, roughness: 0}})"));
  EXPECT_LT(meanOver(found, {52, 60, 80, 80}), 0.2);
}

TEST(Reflections, OfALampInsideFrostedGlassMakeItGlow) {
  const Rendering found(sceneFrom(R"(image: {resolution: [48, 48]}
camera: {position: [0, 0, 4], look_at: [0, 0, 0], fov: 30}
lights: [{type: point, position: [0, 0, 0], radius: 0.1}]
objects: [{shape: sphere, scale: 0.5, material: {base_color: 1, transmission: 1, roughness: 0.5}}])"));
  // All of its intensity comes out, but for what the glass reflects.
  const double focalLength = 24 / std::tan(30 * kPi / 360);
  EXPECT_NEAR(meanOver(found, {0, 0, 48, 48}) * 48 * 48 / std::pow(focalLength / 4, 2), 1, 0.35);
}

TEST(Reflections, ShowInAMirrorTheFaintPictureInBlackGloss) {
  // A periscope, through which the bar fills the middle of the view.
  Rendering found(sceneFrom(R"(image: {resolution: [64, 64]}
camera: {position: [0, 0, 4], look_at: [0, 0, 0], fov: 10}
objects:
  - {shape: plane, rotate: [45, 0, 0], material: {metallic: 1, roughness: 0, base_color: 1}}
  - {shape: plane, rotate: [45, 0, 0], translate: [0, 3, 0], material: {base_color: 0, roughness: 0}}
  - {shape: plane, rotate: [90, 0, 0], scale: [0.3, 1, 2], translate: [0, 3, -3], material: {emission: 10}}
)"));
  EXPECT_NEAR(meanOver(found, {28, 16, 36, 48}), 0.42, 0.03);
  EXPECT_LT(meanOver(found, {4, 16, 12, 48}), 0.005);
}

TEST(Reflections, OfAHighlightInBlackGlossHaveLittleNoise) {
  const std::string yaml = R"(image: {resolution: [256, 128], samples: 4}
camera: {position: [0, 0.8, 4], look_at: [0, -0.4, 0], fov: 10}
lights: [{type: area, position: [-2, 2.5, 1.5], look_at: [0, 0, 0], size: [1.5, 1.5], intensity: 15}]
objects:
  - {shape: plane, scale: 8, material: {base_color: 0.02, roughness: 0.15}}
  - {shape: sphere, scale: 0.35, translate: [0, 0.35, 0], material: {metallic: 1, roughness: 0.03, base_color: 0.9}}
)";
  const Rendering first(sceneFrom(yaml)), second(sceneFrom(yaml, {{"render.seed", "5", "test"}}));
  double differences = 0, squares = 0;
  for (size_t i = 0; i < first.pixels.size(); ++i) {
    differences += std::pow(first.pixels[i].r - second.pixels[i].r, 2);
    squares += std::pow(first.pixels[i].r, 2);
  }
  EXPECT_LT(std::sqrt(differences / squares), 0.15);
}

TEST(Reflections, ShowALampInAPerfectMirrorWithNoHalo) {
  for (const std::string layers : {"", ", ior: 1.4"}) {
    const Rendering found(sceneFrom(R"(image: {resolution: [96, 96]}
camera: {position: [0, 0, 3], look_at: [0, 0, 0], fov: 30}
lights: [{type: point, position: [0, 0, 4], intensity: 30, radius: 0.1}]
objects: [{shape: cube, material: {base_color: 1, metallic: 1, roughness: 0)" +
                                    layers + "}}]"));
    // Its picture is 3.6 pixels in radius.
    const auto lit = std::ranges::count_if(found.pixels, [](const Rgba& pixel) { return pixel.r > 0.01F; });
    EXPECT_GT(lit, 40);
    EXPECT_LT(lit, 260);
  }
}

}  // namespace
}  // namespace olema
