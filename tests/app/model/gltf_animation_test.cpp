// What moves in a glTF file.
#include <cmath>

#include "tests/app/model/gltf_file.h"

namespace olema {
namespace {

constexpr float kHalfRoot = 0.70710678F;

using GltfAnimations = GltfTest;

TEST_F(GltfAnimations, LinearKeysAreInSecondsFromFrameOne) {
  gltf.animate(0, "translation", {0, 0, 0, 24, 0, 0});
  EXPECT_THAT(vertexOf(first("", 3), 0, 0.25), isAt(2.25, 0, 0));
  EXPECT_THAT(vertexOf(open("scene.yaml", {"animation.fps=12"})->at(3).objects.at(0), 0), isAt(4, 0, 0));
  EXPECT_TRUE(first("", 3).objectToWorld.moves());
  EXPECT_FALSE(first("", 30).objectToWorld.moves());
  EXPECT_THAT(vertexOf(first("", 30), 0), isAt(24, 0, 0));
}

TEST_F(GltfAnimations, ARotationTakesTheShortWayAtAnEvenPaceAndCarriesTheChildren) {
  gltf.set("/nodes/1", R"({"children": [0]})");
  gltf.animate(1, "rotation", {0, 0, 0, 1, 0, 0, -kHalfRoot, -kHalfRoot});
  EXPECT_THAT(vertexOf(first("", 9), 1), isAt(std::sqrt(0.75), 0.5, 0));
  EXPECT_TRUE(first("", 9).objectToWorld.moves());
}

TEST_F(GltfAnimations, AStepDoesNotSmear) {
  gltf.animate(0, "scale", {1, 1, 1, 2, 2, 2, 3, 3, 3}, 3, "STEP");
  EXPECT_THAT(vertexOf(first("", 24), 1, 0.25), isAt(1, 0, 0));
  EXPECT_THAT(vertexOf(first("", 25), 1, -0.25), isAt(2, 0, 0));
}

TEST_F(GltfAnimations, ACubicSplineFollowsItsTangents) {
  // x = t^3 and y = 4t(1 - t).
  gltf.animate(0, "translation", {9, 9, 9, 0, 0, 0, 0, 4, 0, 3, -4, 0, 1, 0, 0, 9, 9, 9}, 2, "CUBICSPLINE");
  EXPECT_THAT(vertexOf(first("", 7), 0), isAt(1 / 64.0, 0.75, 0));
}

TEST_F(GltfAnimations, MorphWeightsComeFromTheChannelOrElseTheNodeOrElseTheMesh) {
  const int up = gltf.add<float>("VEC3", {0, 8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0});
  gltf.primitive()["targets"] = {{{"POSITION", up}}, {{"POSITION", 0}}};
  gltf.set("/meshes/0/weights", "[0.5, 1]");
  EXPECT_THAT(vertexOf(first(), 0), isAt(0, 4, 0));
  EXPECT_THAT(vertexOf(first(), 2), isAt(2, 2, 0));
  gltf.set("/nodes/0/weights", "[0.25, 0]");
  EXPECT_THAT(vertexOf(first(), 0), isAt(0, 2, 0));
  EXPECT_FALSE(first().pose.moves());
  gltf.animate(0, "weights", {0, 0, 3, 0});
  EXPECT_THAT(vertexOf(first("", 2), 0, 0.25), isAt(0, 1.25, 0));
}

TEST_F(GltfAnimations, JointsPlaceASkinnedMeshAndTurnItsNormalsWhateverItsOwnNodeDoes) {
  gltf.set("/nodes", R"([{"mesh": 0, "skin": 0, "translation": [0, 50, 0]}, {"children": [2]},
      {"translation": [1, 0, 0]}])");
  gltf.attribute("NORMAL") = gltf.add<float>("VEC3", {0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1});
  gltf.attribute("JOINTS_0") = gltf.add<uint8_t>("VEC4", {0, 9, 9, 9, 1, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0});
  gltf.attribute("WEIGHTS_0") = gltf.add<float>("VEC4", {1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0.5, 0.5, 0, 0});
  const int binds = gltf.add<float>(
      "MAT4", {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -1, 0, 0, 1});
  gltf.json["skins"][0] = {{"joints", {1, 2}}, {"inverseBindMatrices", binds}};
  gltf.animate(2, "rotation", {0, 0, 0, 1, 0, kHalfRoot, 0, kHalfRoot});
  gltf.animate(1, "translation", {0, 0, 0, 0, 0, 10});

  for (const std::string keys : {"", "subdivision: loop"}) {
    const Object bent = first(keys, 25);
    EXPECT_TRUE(bent.pose.moves());
    EXPECT_THAT(vertexOf(bent, 0), isAt(0, 0, 10));
    EXPECT_THAT(vertexOf(bent, 2), isAt(1, 1, 10));
    EXPECT_THAT(vertexOf(bent, 3), isAt(0.5, 1, 10.5));
    EXPECT_THAT(bent.pose.at(0)->normals.at(2), isAt(1, 0, 0));
  }
}

TEST_F(GltfAnimations, OneIsChosenByNameOrElseAllPlayThatDoNotCompete) {
  gltf.animate(0, "translation", {1, 0, 0}, 1, "LINEAR", 0);
  gltf.animate(0, "translation", {2, 0, 0}, 1, "LINEAR", 1);
  gltf.animate(0, "scale", {5, 5, 5}, 1, "LINEAR", 2);
  gltf.set("/animations/1/name", R"("run")");
  EXPECT_THAT(vertexOf(first(), 3), isAt(1, 5, 0));
  EXPECT_THAT(vertexOf(first("animation: run"), 3), isAt(2, 1, 0));
  EXPECT_THAT(vertexOf(first("animation: false"), 3), isAt(0, 1, 0));
  EXPECT_THAT(errorFrom([&] { show("animation: rnu"); }), HasSubstr("no animation 'rnu'; did you mean 'run'?"));
}

}  // namespace
}  // namespace olema
