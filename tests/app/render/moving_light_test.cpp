// Light on things that turn or travel, and from lamps that do, against the mean of many still pictures.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <valarray>

#include "tests/app/render/rendering.h"

namespace olema {
namespace {

const std::string kOpenShutter =
    "image: {resolution: [160, 64], filter: box}\n"
    "camera: {position: [0, 0, 10], look_at: [0, 0, 0], fov: 20, shutter: [0, 1]}\n";

/// Over blocks of 4 by 4 pixels, where noise does not count: the greatest error, over the brightest block.
double errorAgainstStills(const std::string& yaml, const std::string& view = kOpenShutter) {
  constexpr int kStills = 32;
  const auto blocksOf = [](const Scene& scene) {
    Rendering rendering(scene);
    std::valarray<double> blocks(size_t{40} * 16);
    for (int y = 0; y < 64; ++y) {
      for (int x = 0; x < 160; ++x) blocks[y / 4 * 40 + x / 4] += rendering.at(x, y).r;
    }
    return blocks;
  };
  std::valarray<double> truth(size_t{40} * 16);
  for (int i = 0; i < kStills; ++i) {
    const std::string instant = fmt::format("[{0}, {0}]", (i + 0.5) / kStills);
    truth += blocksOf(sceneFrom(view + yaml, {{"camera.shutter", instant, "test"}})) / double(kStills);
  }
  return std::abs(blocksOf(sceneFrom(view + yaml)) - truth).max() / truth.max();
}

TEST(MovingLight, StaysPutOnASpinningBall) {
  for (const std::string shadows : {"false", "true"}) {
    EXPECT_LT(
        errorAgainstStills("lights: [{type: distant, direction: [-1, 0, -0.3], shadows: " + shadows +
                           "}]\n"
                           "objects: [{shape: sphere, scale: 1.5, rotate: {keys: {1: [0, 0, 0], 2: [0, 0, 360]}}}]\n"),
        0.05)
        << shadows;
  }
}

TEST(MovingLight, LeavesAPatternOfTheWorldInPlaceOnWhatTurns) {
  for (const std::string place : {"P.x", "N.x", "Po.x"}) {
    EXPECT_LT(
        errorAgainstStills("lights: [{type: distant, direction: [0, 0, -1], shadows: false}]\n"
                           "objects: [{shape: sphere, scale: 1.5, rotate: {keys: {1: [0, 0, 0], 2: [0, 0, 180]}},\n"
                           "           material: {specular: 0, base_color: 'smoothstep(-0.5, 0.5, " +
                           place + ")'}}]\n"),
        0.06)
        << place;
  }
}

TEST(MovingLight, StaysPutUnderARollingShutter) {
  for (const double exposure : {0.01, 0.5}) {
    const std::string yaml = fmt::format(
        "image: {{resolution: [64, 64], filter: box}}\n"
        "camera: {{position: [0, 0, 10], look_at: [0, 0, 0], fov: 20, shutter: [0, {}], rolling_shutter: 0.5}}\n"
        "lights: [{{type: distant, direction: [-1, 0, -0.3], intensity: 3, shadows: false}}]\n"
        "objects: [{{shape: sphere, scale: 1.5, rotate: {{keys: {{0: [0, 0, 0], 2: [0, 0, 720]}}}}}}]\n",
        exposure);
    const Scene scene = sceneFrom(yaml);
    const Rendering spun(scene), still(sceneFrom(yaml, {{"objects.0.rotate", "[0, 0, 0]", "test"}}));
    for (size_t i = 0; i < spun.pixels.size(); ++i) {
      if (still.pixels[i].a == 1 && still.pixels[std::min(i + 1, spun.pixels.size() - 1)].a == 1) {
        ASSERT_NEAR(spun.pixels[i].r, still.pixels[i].r, 0.1) << exposure << " " << i;
      }
    }
    EXPECT_EQ(spun.pixels, Rendering(scene, {.regionSamples = 4000}, 2).pixels);
  }
}

TEST(MovingLight, StaysPutOnAMeshThatTurnsByItsVertices) {
  Scene scene = emptyStage();
  scene.lights = {Light{.power = Vec3f(kPi), .direction = {0, 0, -1}, .shadows = false}};
  scene.objects = {cardAt(-1, -1, 1, 1, 0, whiteMatte())};
  const auto poseAt = [mesh = scene.objects[0].mesh](double time) {
    auto pose = std::make_shared<Pose>(mesh->rest);
    for (Vec3f& position : pose->positions) {
      position = Vec3f(Vec3d(position) * Mat4d().setAxisAngle(Vec3d(0, 1, 0), 4 * time));
    }
    return std::shared_ptr<const Pose>(pose);
  };
  scene.objects[0].pose = {poseAt, {}};
  // The mean of the cosine, from -1 to 1 radian.
  EXPECT_NEAR(Rendering(scene).at(32, 24).r, std::sin(1.0), 0.02);
}

TEST(MovingLight, LeavesAShadowWhereItIsOnWhatPassesThrough) {
  EXPECT_LT(errorAgainstStills(
                "render: {bounces: 0}\nlights: [{type: distant, direction: [0, -1, -1]}]\nobjects:\n"
                "- {shape: cube, scale: [1.5, 1, 0.01], translate: {keys: {1: [-3.5, 0, 0], 2: [3.5, 0, 0]}}}\n"
                "- {shape: cube, scale: [1, 3, 0.01], translate: [0, 6, 6]}\n"),
            0.2);
}

TEST(MovingLight, SmearsALampsPoolAndItsShadows) {
  const std::string wall = "render: {bounces: 0}\nobjects:\n- {shape: cube, scale: [9, 9, 0.01]}\n";
  const std::string path = "{keys: {1: [-2, 0, 2], 2: [2, 0, 2]}}";
  EXPECT_LT(errorAgainstStills(wall + "lights: [{type: point, shadows: false, position: " + path + "}]\n"), 0.02);
  EXPECT_LT(errorAgainstStills(wall +
                               "- {shape: cube, scale: [0.3, 0.6, 0.01], translate: [0, 0, 1]}\n"
                               "lights: [{type: point, position: " +
                               path + "}]\n"),
            0.1);
}

const std::string kTrackingShot = R"(image: {resolution: [160, 64], filter: box}
camera:
  position: {keys: {1: [-1, 0, 10], 2: [1, 0, 10]}}
  look_at: {keys: {1: [-1, 0, 0], 2: [1, 0, 0]}}
  fov: 20
  shutter: [0, 1]
)";

std::string followedBefore(const std::string& wall) {
  return "lights: [{type: distant, direction: [2, 0, -1], intensity: 3}]\nobjects:\n"
         "  - {shape: cube, scale: [0.6, 0.8, 0.1], translate: {keys: {1: [-2, 0, 1], 2: [0, 0, 1]}}}\n"
         "  - {shape: plane, scale: 20, rotate: [90, 0, 0], material: " +
         wall + "}\n";
}

TEST(MovingLight, KeepsTheShadowOfWhatTheCameraFollowsSharp) {
  EXPECT_LT(errorAgainstStills(followedBefore("{specular: 0}"), kTrackingShot), 0.25);
  EXPECT_LT(errorAgainstStills(followedBefore("{clearcoat: 1}"), kTrackingShot), 0.25);
}

TEST(MovingLight, KeepsThePoolOfATorchThatGoesWithTheCameraSharp) {
  for (const std::string shadows : {"false", "true"}) {
    EXPECT_LT(errorAgainstStills("objects: [{shape: plane, scale: 20, rotate: [90, 0, 0]}]\n"
                                 "lights: [{type: spot, position: {keys: {1: [-1, 0, 9], 2: [1, 0, 9]}},\n"
                                 "  look_at: {keys: {1: [-1, 0, 0], 2: [1, 0, 0]}}, cone: 15, blend: 0.05, shadows: " +
                                     shadows + "}]\n",
                                 kTrackingShot),
              0.1)
        << shadows;
  }
}

TEST(MovingLight, KeepsATorchsPoolSharpOnPointsAndUnderARollingShutter) {
  const std::string torch =
      "lights: [{type: spot, position: {keys: {1: [-1, 0, 9], 2: [1, 0, 9]}}, cone: 15, blend: 0.05,\n"
      "          look_at: {keys: {1: [-1, 0, 0], 2: [1, 0, 0]}}}]\n";
  std::string wall;
  for (int y = -10; y < 10; ++y) {
    for (int x = -20; x < 20; ++x) wall += fmt::format("[{}, {}, 0], ", 0.2 * x, 0.2 * y);
  }
  EXPECT_LT(
      errorAgainstStills(torch + "objects: [{points: {radii: 0.15, positions: [" + wall + "]}}]\n", kTrackingShot),
      0.1);

  const auto litPixels = [&](const char* scan) {
    const Rendering found(
        sceneFrom(kTrackingShot + torch + "objects: [{shape: plane, scale: 20, rotate: [90, 0, 0]}]\n",
                  {{"camera.shutter", "[0.5, 0.51]", "test"}, {"camera.rolling_shutter", scan, "test"}}));
    const float most = std::ranges::max(found.pixels, {}, &Rgba::r).r;
    return double(std::ranges::count_if(found.pixels, [&](const Rgba& pixel) { return pixel.r > most / 20; }));
  };
  EXPECT_NEAR(litPixels("0.9") / litPixels("0"), 1, 0.15);
}

TEST(MovingLight, BlursWhatAMirrorShowsByItsOwnDistance) {
  EXPECT_LT(errorAgainstStills("objects:\n"
                               "  - {shape: plane, scale: 20, rotate: [90, 0, 0], translate: [0, 0, 5],\n"
                               "     material: {metallic: 1, roughness: 0, base_color: 1}}\n"
                               "  - {shape: cube, scale: 8, translate: [0, 0, 100], material: {emission: 1}}\n",
                               kTrackingShot),
            0.25);
}

TEST(MovingLight, LeavesAShadowWhereItIsOnAGroundThatSlidesUnderIt) {
  EXPECT_LT(errorAgainstStills("lights: [{type: distant, direction: [2, 0, -1], intensity: 3}]\nobjects:\n"
                               "  - {shape: cube, scale: [0.6, 0.8, 0.1], translate: [-2, 0, 1]}\n"
                               "  - {shape: plane, scale: 500, rotate: [80, 0, 0],\n"
                               "     translate: {keys: {1: [100, 100, -17.6], 2: [103, 100, -17.6]}}}\n"),
            0.3);
}

TEST(MovingLight, OfATrackingShotDoesNotDependOnRegions) {
  const Scene scene = sceneFrom(kTrackingShot + followedBefore("{clearcoat: 1}"));
  EXPECT_EQ(Rendering(scene).pixels, Rendering(scene, {.regionSamples = 4000}, 3).pixels);
}

TEST(MovingLight, LeavesAStillShadowSharpBehindWhatFliesPast) {
  EXPECT_LT(
      errorAgainstStills("lights: [{type: distant, direction: [2, 0, -1], intensity: 3}]\nobjects:\n"
                         "  - {shape: cube, scale: [0.6, 0.8, 0.1], translate: [-2, 0, 1], rotate: [0, 0, 20]}\n"
                         "  - {shape: cube, scale: [0.6, 1, 0.01], translate: {keys: {1: [0, -4, 5], 2: [0, 4, 5]}}}\n"
                         "  - {shape: plane, scale: 20, rotate: [90, 0, 0]}\n"),
      0.06);
}

TEST(MovingLight, DoesNotDependOnRegionsOrThreads) {
  Scene scene = busyScene();
  scene.objects[0].objectToWorld = spinning({0, 1, 1}, 200);
  scene.objects[1].objectToWorld = sliding({4, 0, 0});
  EXPECT_EQ(Rendering(scene).pixels, Rendering(scene, {.regionSamples = 2000}, 3).pixels);
}

}  // namespace
}  // namespace olema
