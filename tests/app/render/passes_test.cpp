#include <gtest/gtest.h>

#include "app/scene/scene_file.h"
#include "tests/app/render/rendering.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

/// One unit in the plane z = 0 is 20 pixels, unless the camera is changed.
constexpr const char* kStage = R"(
image: {resolution: [64, 48], samples: 4, filter: box}
camera: {intrinsics: {fx: 100, fy: 100, cx: 32, cy: 24}, aperture_radius: 0.2, shutter: [0, 0.5]}
lights: [{type: distant, direction: [-1, -1, -2], intensity: {keys: {0: 1, 2: 5}}}]
)";

constexpr const char* kCardBeforeWall = R"(
objects:
  - name: set
    children:
      - {name: card, shape: plane, scale: 0.4, rotate: [90, 0, 0], translate: {keys: {0: [-0.4, 0, 1], 2: [0.4, 0, 1]}}}
      - {name: wall, id: 70, shape: plane, scale: 9, rotate: [90, 0, 0], translate: [-7, 0, -5], material: {base_color: [0.1, 0.2, 0.3]}}
      - {name: veil, shape: plane, rotate: [90, 0, 0], translate: [0, 0, 2], material: {opacity: 0.4}}
)";

Scene sceneOf(const std::string& objects, const std::string& passes, std::vector<SceneOverride> overrides = {},
              int frame = 1) {
  overrides.push_back({"image.passes", passes, "--set"});
  return sceneFrom(kStage + objects, overrides, frame);
}

class Passes : public SimdTargetTest {};

TEST_P(Passes, DescribeTheFirstSolidSurfaceAtEachCentre) {
  const Rendering found(sceneOf(kCardBeforeWall, "[depth, distance, normal, position, albedo, uv, id]"));
  for (int y = 0; y < 48; ++y) {
    for (int x = 0; x < 64; ++x) {
      const Vec3f ray((float(x) - 31.5F) / 100, (23.5F - float(y)) / 100, -1);
      const bool card = std::max(std::abs(ray.x), std::abs(ray.y)) < 0.1F, wall = !card && ray.x < 0.2F;
      const float depth = card ? 4 : 10;
      const Vec3f at = Vec3f(0, 0, 5) + ray * depth;
      std::vector<float> wanted{depth, depth * ray.length(), 0, 0, 1, at.x, at.y, at.z};
      if (card) wanted.insert(wanted.end(), {0.8F, 0.8F, 0.8F, 0.5F + at.x / 0.8F, 0.5F + at.y / 0.8F, 2});
      if (wall) wanted.insert(wanted.end(), {0.1F, 0.2F, 0.3F, (at.x + 16) / 18, 0.5F + at.y / 18, 70});
      if (!card && !wall) wanted = {1e10F, 1e10F, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0};
      for (int i = 0; i < 14; ++i) {
        ASSERT_NEAR(found.channel(i, x, y), wanted[i], 1e-4) << i << " at " << x << ", " << y;
      }
    }
  }
}

OLEMA_ON_EVERY_TARGET(Passes);

TEST(SharpPass, IsNoMotionAndLeavesThePictureAlone) {
  const Rendering both(sceneOf(kCardBeforeWall, "[sharp, flow, cryptomatte]"));
  EXPECT_EQ(both.pixels, Rendering(sceneOf(kCardBeforeWall, "[]")).pixels);
  const Rendering sharp(sceneOf(kCardBeforeWall, "[]", {{"render.rasterizer", "nomotion", "--set"}}));
  for (size_t i = 0; i < sharp.pixels.size(); ++i) {
    ASSERT_EQ(sharp.pixels[i], (Rgba{both.planes[0][i], both.planes[1][i], both.planes[2][i], both.planes[3][i]}));
  }
}

TEST(SharpPass, SharesTheLightOfAPictureInWhichNothingBlurs) {
  const std::string objects = R"(
objects:
  - {shape: sphere, scale: 0.5, material: {metallic: 1, roughness: 0.1}}
  - {shape: plane, scale: 9, rotate: [90, 0, 0], translate: [0, 0, -1]}
)";
  for (const bool lampMoves : {false, true}) {
    const std::string position = lampMoves ? "{keys: {0: [-9, 2, 3], 2: [9, 2, 3]}}" : "[0, 2, 3]";
    std::vector<SceneOverride> still{{"camera.aperture_radius", "0", "--set"},
                                     {"camera.shutter", "[-0.25, 0.25]", "--set"},
                                     {"lights", "[{type: point, intensity: 20, position: " + position + "}]", "--set"}};
    const Rendering both(sceneOf(objects, "[sharp]", still));
    still.push_back({"render.rasterizer", "nomotion", "--set"});
    const Rendering sharp(sceneOf(objects, "[]", still));
    for (size_t i = 0; i < sharp.pixels.size(); ++i) ASSERT_EQ(sharp.pixels[i].r, both.planes[0][i]) << lampMoves;
    EXPECT_EQ(both.stats.counters.rays < 1.5 * sharp.stats.counters.rays, !lampMoves);
  }
}

// With a sharp picture they are drawn from its grids, and without one from their own.
TEST(DataPasses, AreTheSameWithOrWithoutTheSharpPicture) {
  const Rendering alone(sceneOf(kCardBeforeWall, "[depth, normal, uv, flow, id]"));
  const Rendering beside(sceneOf(kCardBeforeWall, "[sharp, depth, normal, uv, flow, id]"));
  for (size_t i = 0; i < alone.planes.size(); ++i) EXPECT_EQ(alone.planes[i], beside.planes[i + 4]) << i;
}

TEST(VisibilityPass, FlagsWhatBecomesHiddenOrLeavesTheFrame) {
  const Rendering found(sceneOf(kCardBeforeWall, "[visibility]"));
  for (int x = 0; x < 64; ++x) {
    EXPECT_EQ(found.channel(0, x, 24), x < 42 || x >= 52) << x;
    EXPECT_EQ(found.channel(1, x, 24), x < 12 || x >= 22) << x;
  }
  const Rendering zooming(
      sceneOf(kCardBeforeWall, "[visibility]", {{"camera.position", "{keys: {1: [0, 0, 5], 2: [0, 0, 4]}}", "--set"}}));
  EXPECT_EQ(zooming.channel(0, 1, 3), 0);
  EXPECT_EQ(zooming.channel(0, 6, 6), 1);
}

// A point keeps its uv, so the next frame's uv, where the flow leads, must be this frame's.
TEST(FlowPass, FollowsTransformsVerticesDisplacementAndTheCamera) {
  const std::string sheet = R"(
objects:
  - mesh:
      vertices: {keys: {1: [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], 2: [[-1, -1, 0], [1.2, -1, 0.2], [0.9, 1.1, 0], [-1, 1, -0.2]]}}
      faces: [[0, 1, 2, 3]]
    material: {displacement: 0.15 * sin(2 * Po.x + frame)}
    rotate: {keys: {1: [0, 25, 0], 2: [5, 15, 10]}}
)";
  const std::vector<SceneOverride> camera{{"camera.position", "{keys: {1: [0, 0, 5], 2: [0.3, 0.1, 4.8]}}", "--set"}};
  for (const auto& [frame, pass] : {std::pair(1, "[depth, uv, flow]"), std::pair(2, "[depth, uv, backflow]")}) {
    const Rendering now(sceneOf(sheet, pass, camera, frame)), other(sceneOf(sheet, pass, camera, 3 - frame));
    for (int y = 12; y < 36; ++y) {
      for (int x = 22; x < 42; ++x) {
        const Vec2f to = Vec2f(float(x), float(y)) + Vec2f(now.channel(3, x, y), now.channel(4, x, y));
        const int left = int(to.x), top = int(to.y);
        for (const int uv : {1, 2}) {
          const auto inRow = [&](int row) {
            return std::lerp(other.channel(uv, left, row), other.channel(uv, left + 1, row), to.x - float(left));
          };
          ASSERT_NEAR(std::lerp(inRow(top), inRow(top + 1), to.y - float(top)), now.channel(uv, x, y), 1e-3);
        }
      }
    }
  }
}

TEST(FlowPass, AgreesWithDepthAndTheTwoCameras) {
  const std::vector<SceneOverride> camera{{"camera.position", "{keys: {1: [1, 1, 4], 2: [1.3, 0.8, 4.2]}}", "--set"},
                                          {"camera.intrinsics", "{fx: 90, fy: 120, cx: 30, cy: 20}", "--set"}};
  const Scene scene = sceneOf("objects: [{shape: torus, rotate: [40, 0, 0]}, {shape: plane, scale: [1, 0, 1]}]",
                              "[depth, flow]", camera);
  const Rendering found(scene);
  const CameraPose now = scene.camera.pose.at(0), next = scene.next->camera.pose.at(0);
  for (int y = 0; y < 48; ++y) {
    for (int x = 0; x < 64; ++x) {
      const Vec2d pixel(x + 0.5, y + 0.5), slope = (pixel - now.principalPoint) / now.focal;
      const Vec3d moved = Vec3d(slope.x, slope.y, 1) * double(found.channel(0, x, y)) * now.worldToCamera.inverse() *
                          next.worldToCamera;
      const Vec2d flow = Vec2d(moved.x, moved.y) / moved.z * next.focal + next.principalPoint - pixel;
      ASSERT_LT((flow - Vec2d(found.channel(1, x, y), found.channel(2, x, y))).length(), 1e-3) << x << ", " << y;
    }
  }
}

TEST(CryptomattePass, RanksCoverageThatSumsToAlpha) {
  const Rendering found(sceneOf(kCardBeforeWall, "[cryptomatte]"));
  for (size_t i = 0; i < found.pixels.size(); ++i) {
    ASSERT_NEAR(found.planes[1][i] + found.planes[3][i] + found.planes[5][i], found.pixels[i].a, 1e-5);
  }
  EXPECT_EQ(found.channel(0, 34, 24), cryptomatteId("set/card"));
  EXPECT_NEAR(found.channel(1, 34, 24), 0.6, 1e-5);
  EXPECT_EQ(found.channel(2, 34, 24), cryptomatteId("set/veil"));
}

TEST(AllPasses, DependOnNeitherRegionsNorThreads) {
  const Scene scene =
      Engine()
          .open(
              std::filesystem::path(OLEMA_SCENES) / "dataset.yaml",
              {.overrides = {{"camera", "{position: [0, 2, 6]}", "--set"}, {"image.resolution", "[80, 60]", "--set"}}})
          ->at(1);
  EXPECT_EQ(Rendering(scene).planes, Rendering(scene, {.regionSamples = 7000}, 3).planes);
}

}  // namespace
}  // namespace olema
