// Keys, keyed vertices and numbered OBJ files.
#include <fmt/core.h>

#include <random>

#include "app/scene/keys.h"
#include "tests/support/scene_test.h"

namespace olema {
namespace {

class Keyed : public SceneTest {
 protected:
  /// A ball whose distance along X has these keys.
  Object ball(const std::string& keys, int frame) {
    return objectOf("{shape: sphere, translate: " + keys + "}", frame);
  }
};

TEST_F(Keyed, LinearKeysInAnyOrderInterpolateAndTheirEndsHold) {
  const std::string keys = "{keys: {5: [8, 0, 0], '1': [0, 0, 0]}}";
  EXPECT_THAT(placed(ball(keys, 2), Vec3d(0), 0.25), isAt(2.5, 0, 0));
  EXPECT_THAT(placed(ball(keys, 1), Vec3d(0), -0.25), isAt(0, 0, 0));
  EXPECT_THAT(placed(ball(keys, 9), Vec3d(0)), isAt(8, 0, 0));
  EXPECT_TRUE(ball(keys, 5).objectToWorld.moves());
  EXPECT_FALSE(ball(keys, 6).objectToWorld.moves());
}

TEST_F(Keyed, KeysInsideTheShutterAreReportedAsCorners) {
  const Object bounce = ball("{keys: {0: [0, 0, 0], 1.125: [9, 0, 0], 2: [0, 0, 0]}}", 1);
  EXPECT_THAT(bounce.objectToWorld.keyTimes(), ElementsAre(0.125));
  EXPECT_THAT(placed(bounce, Vec3d(0), 0.125), isAt(9, 0, 0));
}

TEST_F(Keyed, AStepHoldsItsFramesValueThroughTheExposure) {
  const Object cut = ball("{keys: {1: [1, 0, 0], 2: [2, 0, 0], 2.1: [3, 0, 0]}, interpolation: step}", 2);
  EXPECT_FALSE(cut.objectToWorld.moves());
  for (const double time : {-0.25, 0.25}) EXPECT_THAT(placed(cut, Vec3d(0), time), isAt(2, 0, 0));
}

TEST(SmoothKeys, PassThroughTheirKeysWithoutAKinkOrAnOvershoot) {
  std::mt19937 random(1);
  std::vector<double> frames{0}, values{0};
  while (frames.size() < 200) {
    frames.push_back(frames.back() + 0.25 * double(1 + random() % 20));
    values.push_back(values.back() + double(random() % 9) - 2);
  }
  const Animated<double> curve(Keys(frames, values, Keys::Interpolation::kSmooth));
  constexpr double kStep = 1e-6;
  for (size_t key = 0; key + 1 < frames.size(); ++key) {
    const auto at = [&](double offset) { return curve.at(0, frames[key] + offset); };
    EXPECT_EQ(at(0), values[key]);
    EXPECT_NEAR((at(kStep) - at(0)) / kStep, (at(0) - at(-kStep)) / kStep, 1e-2);
    const double tenth = (frames[key + 1] - frames[key]) / 10, change = values[key + 1] - values[key];
    for (int i = 0; i < 10 && change != 0; ++i) EXPECT_GT((at((i + 1) * tenth) - at(i * tenth)) / change, 0);
  }
}

TEST_F(Keyed, RotationInterpolatesItsAnglesAndCarriesTheChildren) {
  const Object moon = objectOf(
      "{rotate: {keys: {1: [0, 0, 0], 3: [0, 0, 720]}}, children: [{shape: sphere, translate: [2, 0, 0]}]}", 2);
  EXPECT_TRUE(moon.objectToWorld.moves());
  EXPECT_THAT(placed(moon, Vec3d(0), 0.25), isAt(0, 2, 0));
}

TEST_F(Keyed, TheCameraMovesInTheShutterWhileLightsAndMaterialsTakeItsMiddle) {
  const std::string yaml = R"(
camera: {shutter: [0, 1], position: {keys: {1: [0, 0, 4], 2: [0, 0, 8]}}, focal_length: {keys: {1: 36, 2: 72}}}
lights: [{type: ambient, intensity: {keys: {1: 0, 2: 6}}}]
objects: [{shape: cube, material: {roughness: {keys: {1: 0, 3: 1}}}}]
)";
  const Scene scene = sceneOf(yaml);
  EXPECT_THAT(seenAt(scene, {1, 0, 0}, 1), isAt(640 + 2560 / 8.0, 360, 8));
  EXPECT_EQ(scene.camera.focusDistance, 6);
  EXPECT_EQ(scene.lights.at(0).power.x, 3);
  EXPECT_EQ(scene.objects.at(0).material->roughness.constant.x, 0.25);

  const Scene sharp = load(yaml, {"render.rasterizer=nomotion"})->at(1);
  EXPECT_FALSE(sharp.camera.pose.moves());
  EXPECT_EQ(sharp.lights.at(0).power.x, 0);
}

TEST_F(Keyed, VerticesDeformOneMesh) {
  const std::string start =
      "objects: [{mesh: {faces: [[0, 1, 2]], vertices: {keys: {1: [[0, 0, 0], [1, 0, 0], [0, 1, 0]], ";
  const auto file = load(start + "3: [[0, 0, 0], [1, 0, 8], [0, 1, 0]]}}}}]");
  const Object early = file->at(2).objects.at(0), late = file->at(7).objects.at(0);
  EXPECT_THAT(vertexOf(early, 1, 0.25), isAt(1, 0, 5));
  EXPECT_THAT(vertexOf(late, 1), isAt(1, 0, 8));
  EXPECT_EQ(early.mesh, late.mesh);
  EXPECT_THAT(errorIn(start + "3: [[0, 0, 0]]}}}}]"), HasSubstr("keys.3: this key has 3 numbers and the first has 9"));
}

class ObjSequences : public SceneTest {
 protected:
  /// Vertex 0 of each file is at the square of its frame.
  ObjSequences() {
    for (int frame = 1; frame <= 20; ++frame) put(frame);
  }
  static void put(int frame, const std::string& more = "") {
    putFile(fmt::format("a.{:03}.obj", frame),
            fmt::format("v {} 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", frame * frame) + more);
  }
  const std::string yaml = "objects: [{mesh: a.###.obj}]";
};

TEST_F(ObjSequences, EachFileIsAKeyAndTheEndsHold) {
  const Object middle = objectOf("{mesh: a.%03d.obj}", 3);
  EXPECT_THAT(vertexOf(middle, 0, -0.2), isAt(8, 0, 0));
  EXPECT_THAT(vertexOf(middle, 0, 0.25), isAt(10.75, 0, 0));
  EXPECT_THAT(middle.pose.keyTimes(), ElementsAre(0));
  EXPECT_THAT(vertexOf(sceneOf(yaml, -5).objects.at(0), 0), isAt(1, 0, 0));
  EXPECT_THAT(vertexOf(sceneOf(yaml, 99).objects.at(0), 0), isAt(400, 0, 0));
  std::filesystem::remove("a.003.obj");
  EXPECT_THAT(vertexOf(sceneOf(yaml, 3).objects.at(0), 0), isAt(10, 0, 0));
}

TEST_F(ObjSequences, AllFramesShareOneMeshAndOldPosesAreLetGo) {
  const auto file = load(yaml);
  const auto mesh = file->at(1).objects.at(0).mesh;
  const std::weak_ptr<const Pose> early = file->at(3).objects.at(0).pose.at(0);
  for (int frame = 2; frame <= 20; ++frame) EXPECT_EQ(file->at(frame).objects.at(0).mesh, mesh);
  EXPECT_TRUE(early.expired());
}

TEST_F(ObjSequences, ChangingTopologyTurnsOffDeformationBlurWithOneWarning) {
  put(5, "f 3 2 1\n");
  const auto file = load(yaml);
  for (int frame = 3; frame <= 7; ++frame) {
    const Object object = file->at(frame).objects.at(0);
    EXPECT_EQ(object.pose.moves(), frame == 3 || frame == 7);
    EXPECT_EQ(object.mesh->faceCount(), frame == 5 ? 2 : 1);
    EXPECT_THAT(vertexOf(object, 0), isAt(frame * frame, 0, 0));
  }
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("a.004.obj and a.005.obj have different topology")));
}

TEST_F(ObjSequences, AFrameDependsOnItsNeighboursFilesAlone) {
  EXPECT_THAT(load(yaml)->files({5}), SizeIs(1 + 3));
  const std::string near = load(yaml)->fingerprint(5), far = load(yaml)->fingerprint(4);
  put(6, "v 0 0 0\n");
  EXPECT_NE(load(yaml)->fingerprint(5), near);
  EXPECT_EQ(load(yaml)->fingerprint(4), far);
}

TEST_F(ObjSequences, NumbersMayBePaddedOtherwiseThanThePattern) {
  putFile("a.2.obj", kTriangleObj);
  EXPECT_THAT(vertexOf(objectOf("{mesh: a.###.obj}", 2), 0), isAt(4, 0, 0));
  EXPECT_THAT(vertexOf(objectOf("{mesh: a.#.obj}", 2), 0), isAt(0, 0, 0));
  EXPECT_THAT(vertexOf(objectOf("{mesh: a.#.obj}", 3), 0), isAt(9, 0, 0));
  EXPECT_THAT(errorIn("objects: [{mesh: b.####.obj}]"), HasSubstr("no file matches b.####.obj, as b.0001.obj would"));
}

}  // namespace
}  // namespace olema
