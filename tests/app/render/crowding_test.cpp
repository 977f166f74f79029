// Scenes with more of something than the tracer keeps apart, against the same scenes with little of it.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"

namespace olema {
namespace {

/// Upright, and a twentieth of a unit apart from `z` towards the eye.
std::string cards(int count, double z, const std::string& material) {
  std::string yaml;
  for (int i = 0; i < count; ++i) {
    yaml += fmt::format("  - {{shape: plane, rotate: [90, 0, 0], translate: [0, 1, {}], material: {}}}\n", z + 0.05 * i,
                        material);
  }
  return yaml;
}

const std::string kSoot = "{base_color: 0, specular: 0, opacity: 0.02}";

double middleOf(const std::string& yaml) {
  return meanOver(Rendering(sceneFrom("image: {resolution: [32, 32]}\n" + yaml)), {8, 8, 24, 24});
}

TEST(FaintCards, LeaveAGroundBehindThemItsLight) {
  const std::string ground = R"(camera: {position: [0, 1, 6], look_at: [0, 0, 0], fov: 5}
lights: [{type: distant, direction: [0, -1, 0], intensity: 3}]
objects:
  - {shape: plane, scale: 2, material: {specular: 0}}
)";
  for (const int count : {5, 13, 40}) {
    EXPECT_NEAR(middleOf(ground + cards(count, 2, kSoot)) / middleOf(ground), std::pow(0.98, count), 0.01) << count;
  }
}

TEST(FaintCards, LeaveAMirrorWhatIsBehindThem) {
  const std::string mirror = R"(camera: {position: [0, 1, 1], look_at: [0, 1, 0], fov: 5}
objects:
  - {shape: cube, scale: [2, 2, 0.1], material: {base_color: 1, metallic: 1, roughness: 0}}
  - {shape: cube, scale: [3, 3, 0.1], translate: [0, 0, 9], material: {base_color: 0, emission: 1}}
)";
  EXPECT_NEAR(middleOf(mirror + cards(60, 2, kSoot)) / middleOf(mirror), std::pow(0.98, 60), 0.01);
  const std::string dense = "{base_color: 0, specular: 0, opacity: 0.5}";
  EXPECT_NEAR(middleOf(mirror + cards(14, 2, dense)) / middleOf(mirror) * (1 << 14), 1, 0.02);
}

TEST(FaintCards, ShowAShaftOfLightOnTheFarthestOfThem) {
  // A roof shades all but the first card.
  const std::string roof = R"(camera: {position: [0, 1, 9], look_at: [0, 1, 0], fov: 2}
render: {bounces: 0}
lights: [{type: distant, direction: [0, -1, -0.02], intensity: 300}]
objects:
  - {shape: cube, scale: [3, 0.01, 3], translate: [0, 2.1, 3.045]}
)";
  const std::string fog = "{base_color: 1, specular: 0, opacity: 0.02}";
  EXPECT_NEAR(middleOf(roof + cards(30, 0, fog)) / middleOf(roof + cards(1, 0, fog)), std::pow(0.98, 29), 0.05);
}

TEST(CulledBacks, BeforeTheCameraLeaveTheBounce) {
  const std::string corner = R"(camera: {position: [0, 1, -6], look_at: [0, 1, 0], fov: 5}
lights: [{type: distant, direction: [0, -1, -0.01], intensity: 3}]
objects:
  - {shape: plane, scale: 9, material: {specular: 0}}
  - {shape: cube, scale: [3, 3, 0.1], material: {specular: 0}}
)";
  EXPECT_NEAR(middleOf(corner + cards(12, -5.9, "{double_sided: false}")) / middleOf(corner), 1, 0.15);
}

TEST(CutOuts, CastASharpShadowHoweverLongOrMany) {
  const auto contrastOf = [](double length, int leaves) {
    std::string yaml = fmt::format(R"(image: {{resolution: [64, 16]}}
camera: {{position: [0, 4, 1], look_at: [0, 0, 0.5], fov: 4}}
render: {{bounces: 0}}
lights: [{{type: distant, direction: [0, -1, 1], intensity: 3}}]
objects:
  - {{shape: plane, scale: 9, material: {{specular: 0}}}}
  - {{shape: plane, scale: [{}, 1, 1], rotate: [90, 0, 0], material: {{opacity: 'step(0, sin(40 * P.x))'}}}}
)",
                                   length);
    for (int i = 0; i < leaves; ++i) {
      yaml += fmt::format(
          "  - {{shape: plane, scale: 0.01, translate: [0, 9, 30], material: {{opacity: 'uv.x + {}'}}}}\n", i * 1e-4);
    }
    const Rendering found(sceneFrom(yaml));
    const auto [least, most] = std::ranges::minmax(found.pixels, {}, &Rgba::r);
    return 1 - least.r / most.r;
  };
  EXPECT_GT(contrastOf(1, 0), 0.9);
  EXPECT_GT(contrastOf(200, 0), 0.9);
  EXPECT_GT(contrastOf(10, 1000), 0.9);
}

TEST(CutOuts, APixelWideCastAsMuchShadowAsTheyCover) {
  std::string yaml = R"(camera: {position: [0, 3, 4], look_at: [0, 0, 0], fov: 5}
render: {bounces: 0}
lights: [{type: distant, direction: [0, -1, 0]}]
materials: {blade: {opacity: '1 - abs(2 * uv.x - 1)'}}
objects:
  - {shape: plane, scale: 9, material: {specular: 0}}
)";
  const double open = middleOf(yaml);
  for (int i = -25; i <= 25; ++i) {
    yaml += fmt::format("  - {{shape: plane, scale: [0.006, 1, 0.4], translate: [{}, 1, 0], material: blade}}\n",
                        0.012 * i);
  }
  EXPECT_NEAR(middleOf(yaml) / open, 0.5, 0.06);
}

TEST(Emitters, LightAFloorAfterAMillionTrianglesThatHardlyGlow) {
  const auto floorWith = [](int sheets) {
    Scene scene = emptyStage(32, 32);
    const std::shared_ptr<Mesh> sheet = sheetMesh(128);
    for (int i = 0; i < sheets; ++i) {
      scene.objects.push_back(objectOf(sheet, Subdivision::kNone, glowing(1e-6F)));
      scene.objects.back().objectToWorld = translation({50.0 + 3 * i, 0, -5});
    }
    scene.objects.push_back(cardAt(-9, -9, 9, 9, 0, whiteMatte()));
    scene.objects.push_back(cardAt(6, 0, 6.05F, 0.05F, 3, glowing(1e5F)));
    return Rendering(scene).at(16, 16).r;
  };
  EXPECT_NEAR(floorWith(40) / floorWith(0), 1, 0.1);
}

}  // namespace
}  // namespace olema
