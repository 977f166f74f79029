// A scene as a whole: mistakes, overrides, fingerprints and snapshots.
#include "tests/support/scene_test.h"

namespace olema {
namespace {

namespace fs = std::filesystem;

using SceneFiles = SceneTest;

TEST_F(SceneFiles, AMistakeNamesItsFileLineColumnKeyAndRemedy) {
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"    scael: 2", "4:5: objects.ball.scael: unknown key; did you mean 'scale'?"},
      {"    scale: 0,5", "4:12: objects.ball.scale: expected a number, not '0,5'; write it as 0.5"},
      {"    scale: .nan", "4:12: objects.ball.scale: expected a number"},
      {"    scale:", "4:5: objects.ball.scale: expected three numbers, such as [0, 1, 0], not nothing"},
      {"    rotate: [1, 2]", "4:13: objects.ball.rotate: expected three numbers, such as [0, 1, 0], not a list of 2"},
      {"    material: cly\nmaterials: {clay: {}}", "4:15: objects.ball.material: 'materials' has no 'cly'; did you"},
      {"    material: {roughness: 2}", "4:27: objects.ball.material.roughness: must be from 0 to 1, not 2"},
      {"    material: {base_color: max(1, 2)}", "4:35: objects.ball.material.2): unknown key; a value that holds a"},
      {"    mesh: a.obj", "3:12: objects.ball.shape: 'mesh' and 'shape' contradict each other"},
      {"    subdivision: loop", "4:18: objects.ball.subdivision: only an object with a 'mesh' can be subdivided"},
      {"    animation: walk", "4:16: objects.ball.animation: only an object whose 'mesh' is a glTF file"},
      {"  - shape: sphear", "4:12: objects.1.shape: unknown value 'sphear'; did you mean 'sphere'?"},
      {"  - name: empty", "4:5: objects.empty: an object needs a 'mesh', a 'shape', 'curves', 'points' or 'children'"},
      {"  - mesh: gone.obj", "4:11: objects.1.mesh: cannot read gone.obj: No such file"},
      {"  - mesh: a.fbx", "4:11: objects.1.mesh: expected a file that ends in .obj, .gltf, .glb, .ply or .stl"},
      {"  - mesh: {vertices: [[0, 0, 0]], faces: [[0, 0, 1]]}", "4:50: objects.1.mesh.faces.0.2: must be from 0 to 0"},
      {"  - {subdivision: loop, mesh: {vertices: [[0, 0, 0]], faces: [[0, 0, 0, 0]]}}",
       "4:19: objects.1.subdivision: loop needs a mesh of triangles"},
      {"  - {scale: 1e15, children: [{shape: cube, scale: 1e15}]}", "4:30: objects.1.children.0: its scale and"},
      {"image: {samples: 10}", "4:18: image.samples: must be a square, such as 9 or 16, not 10"},
      {"image: {resolution: [8.5, 8]}", "4:22: image.resolution.0: expected a whole number"},
      {"image: {crop: [4, 0, 4, 9]}", "4:15: image.crop: holds no pixel"},
      {"render: {rasterizer: intervl}", "4:22: render.rasterizer: unknown value 'intervl'; did you mean 'interval'?"},
      {"animation: {frames: [5, 1]}", "4:21: animation.frames: the last frame comes before the first"},
      {"camera: {fov: 180}", "4:15: camera.fov: must be from 0.001 to 179, not 180"},
      {"camera: {fov: 9, focal_length: 9}", "4:32: camera.focal_length: 'fov' and 'focal_length' contradict"},
      {"camera: {look_at: [0, 0, 5]}", "4:19: camera.look_at: 'position' and 'look_at' are the same point at frame 1"},
      {"camera: {shutter: [1, 0]}", "4:19: camera.shutter: it closes before it opens"},
      {"camera: {fov: {keys: {1: 9, 1.0: 8}}}", "4:29: camera.fov.keys.1.0: this frame has two keys"},
      {"lights: [{type: point, direction: [0, 1, 0]}]", "4:24: lights.0.direction: unknown key"},
      {"lights: [{type: distant, angle: 120}]", "4:33: lights.0.angle: must be from 0 to 90"},
      {"lights: [{tpye: point}]", "4:11: lights.0.tpye: unknown key; did you mean 'type'?"},
      {"version: 3\nnovelty: 1", "4:10: version: this Olema reads versions 1 and 2, not 3"},
  };
  for (const auto& [lines, message] : mistakes) {
    EXPECT_THAT(errorIn(kBall + lines), StartsWith("scene.yaml:" + message));
  }
  EXPECT_THAT(errorIn(""), StartsWith("scene.yaml:1:1: expected a scene"));
  EXPECT_EQ(errorIn("version: 1"), "scene.yaml:1:1: the key 'objects' is missing");
}

TEST_F(SceneFiles, NumbersAndEscapesAreReadAsYamlAndJsonSpellThem) {
  const Object object = objectOf(R"({shape: cube, id: 0xFF, shading_rate: 0o17, name: "\ud83d\ude00 \\ud83d\\ude00"})");
  EXPECT_EQ(object.id, 255);
  EXPECT_EQ(object.shadingRate, 15);
  EXPECT_EQ(object.name, "\U0001F600 \\ud83d\\ude00");
}

TEST_F(SceneFiles, AModelsBoundsAreInItsOwnCoordinates) {
  putFile("a.obj", "v 2600000 0 0\nv 2600000.01 0 0\nv 2600000 0.02 0\nf 1 2 3\n");
  const std::vector<ModelBounds> all = load("objects: [{mesh: a.obj, scale: 5}, {mesh: a.obj}]")->modelBounds(1);
  ASSERT_THAT(all, SizeIs(1));
  EXPECT_THAT(all[0].box.max, isAt(2600000.01, 0.02, 0));
}

TEST_F(SceneFiles, AnOverrideReachesAnyKeyAndTheLastOneWins) {
  const Scene scene = load(kBall + "    translate: [1, 2, 3]\n    rotate: [90, 0, 0]",
                           {"image.samples=4", "image.samples=9", "objects.ball.scale=2", "objects.0.translate.1=5",
                            "objects.ball.rotate=", "lights=[{type: ambient}]"})
                          ->at(1);
  EXPECT_EQ(scene.image.samples, 9);
  EXPECT_THAT(placed(scene.objects.at(0), {0, 1, 0}), isAt(1, 7, 3));
  EXPECT_THAT(scene.lights, SizeIs(1));
}

TEST_F(SceneFiles, AnOverrideLeavesOtherAliasesAlone) {
  const Scene scene = load("objects: [&a {shape: cube}, *a]", {"objects.1.shape=cone"})->at(1);
  EXPECT_EQ(scene.objects.at(0).shape, Shape::kCube);
  EXPECT_EQ(scene.objects.at(1).shape, Shape::kCone);
}

TEST_F(SceneFiles, AMistakeInAnOverrideNamesTheFlag) {
  EXPECT_EQ(errorIn(kBall, {"camera.fvo=3"}), "--set: camera.fvo: unknown key; did you mean 'fov'?");
  EXPECT_THAT(errorIn(kBall, {"camera.fov=wide"}), StartsWith("--set: camera.fov: expected a number"));
  EXPECT_EQ(errorIn(kBall, {"objects.bal.scale=2"}),
            "--set: objects.bal.scale: the list has no item 'bal'; did you mean 'ball'?");
  EXPECT_THAT(errorIn(kBall, {"objects.ball.shape.size=2"}), HasSubstr("'sphere', which has no keys"));
}

TEST_F(SceneFiles, AKeyThatTheRendererNamesIsFoundAsFarAsItIsWritten) {
  const auto file = load(R"(camera: {aperture_radius: 1}
objects:
  - {name: car.2, children: [{name: wheel, shape: torus, rotate: [0, 0, 1]}]})");
  const auto located = [&](const char* key) { return std::string(file->located({{"", 0, 0, key}, "no"}).what()); };
  EXPECT_EQ(located("camera.aperture_radius"), "scene.yaml:1:27: camera.aperture_radius: no");
  EXPECT_EQ(located("camera.shutter"), "scene.yaml:1:9: camera.shutter: no");
  EXPECT_EQ(located("objects.car.2/wheel.rotate"), "scene.yaml:3:66: objects.car.2/wheel.rotate: no");
  EXPECT_EQ(located("objects.car.2/wheel/node.scale"), "scene.yaml:3:30: objects.car.2/wheel/node.scale: no");
}

TEST_F(SceneFiles, AFingerprintChangesWithThePixelsAndNotWithTheWording) {
  putFile("a.obj", kTriangleObj);
  putFile("b.obj", kTriangleObj);
  const std::string scene = "objects: [{mesh: a.obj}]";
  const std::string usual = load(scene)->fingerprint(1);
  EXPECT_EQ(load("objects:  # renamed\n- mesh: 'b.obj'")->fingerprint(1), usual);
  EXPECT_EQ(load(scene, {"animation.frames=[1, 9]"})->fingerprint(1), usual);
  EXPECT_NE(load(scene)->fingerprint(2), usual);
  EXPECT_NE(load(scene, {"animation.fps=25"})->fingerprint(1), usual);
  EXPECT_NE(load(scene, {"objects.0.scale=2"})->fingerprint(1), usual);
  putFile("a.obj", kTriangleObj + "f 3 2 1\n");
  EXPECT_NE(load(scene)->fingerprint(1), usual);
}

TEST_F(SceneFiles, ASnapshotOfItsFilesStandsInForThem) {
  putFile("a.obj", kTriangleObj);
  const auto original = load("objects: [{mesh: a.obj}]");
  for (const fs::path& file : original->files({1})) {
    const fs::path copy = "copy" / file.relative_path();
    fs::create_directories(copy.parent_path());
    fs::rename(file, copy);
  }
  EXPECT_EQ(SceneFile("scene.yaml", {{}, {}, "copy", {}}).fingerprint(1), original->fingerprint(1));
}

}  // namespace
}  // namespace olema
