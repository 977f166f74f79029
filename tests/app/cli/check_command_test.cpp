// `olema check`, and the warnings that it shares with `render`.
#include "tests/app/cli/command_test.h"

namespace olema {
namespace {

using testing::AllOf;
using testing::ElementsAreArray;
using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;

class Check : public CommandTest {
 protected:
  static ProcessResult check(const std::string& yaml, int wantedStatus, const Words& flags = {}) {
    putFile("scene.yaml", yaml);
    return run(Words{OLEMA_PROGRAM, "check", "scene.yaml"} + flags, wantedStatus);
  }

  static Words linesOf(const std::string& text) {
    Words lines;
    std::istringstream stream(text);
    for (std::string line; std::getline(stream, line);) lines.push_back(line);
    return lines;
  }
};

TEST_F(Check, ListsEachMistakeOnceFromTheTopAndNoneThatOnlyFollowsFromAnother) {
  putFile("broken.obj", "v 0 0 0\nf 1 2 3\n");
  const std::string said = check(R"(image: {samples: 10, filtre: box, passes: [dpeth, flow]}
render: 5
animation: {frames: [1, 3]}
camera: {fov: 180, look_at: [0, 0, 5]}
lights: [{type: sun}, {type: point, color: red}, {type: environment, texture: sky.exr}]
materials:
  clay: {base_color: nosie(Po), roughness: 2, emission: 'texture("gone.png", uv)'}
objects:
  - {shap: sphere, scale: a}
  - {mesh: gone.obj, material: cly, children: [{shape: cub}]}
  - {mesh: gone.glb, animation: walk, camera: true}
  - &twice {shape: sphere, material: clay, rotate: [1, 2]}
  - *twice
  - mesh: broken.obj
)",
                                 2)
                               .errors;
  std::vector<testing::Matcher<std::string>> wanted;
  for (const char* place :
       {"1:18: image.samples", "1:22: image.filtre", "1:44: image.passes.0", "2:9: render", "4:15: camera.fov",
        "4:29: camera.look_at", "5:17: lights.0.type", "5:44: lights.1.color", "5:79: lights.2.texture",
        "7:22: materials.clay.base_color", "7:44: materials.clay.roughness", "7:66: materials.clay.emission",
        "9:6: objects.0.shap", "9:27: objects.0.scale", "10:12: objects.1.mesh", "10:32: objects.1.material",
        "10:56: objects.1.children.0.shape", "11:12: objects.2.mesh", "12:52: objects.3.rotate"}) {
    wanted.push_back(StartsWith(std::string("scene.yaml:") + place + ": "));
  }
  wanted.push_back(StartsWith("broken.obj:2:"));
  wanted.push_back("scene.yaml: 20 mistakes");
  EXPECT_THAT(linesOf(said), ElementsAreArray(wanted));
}

TEST_F(Check, GoesOnAfterARepeatedKey) {
  EXPECT_THAT(linesOf(check("objects: [{shape: cube, scale: 1, scale: 2, scale: 3, id: a}]", 2).errors),
              testing::ElementsAre(HasSubstr(":35: the key 'scale' is given twice"), HasSubstr(":45: the key 'scale'"),
                                   HasSubstr("objects.0.id"), "scene.yaml: 3 mistakes"));
}

TEST_F(Check, LooksAtEveryFrameUnlessToldWhich) {
  const std::string scene = R"(
animation: {frames: [1, 9]}
camera: {position: {keys: {1: [0, 0, 4], 9: [0, 0, -4]}}}
objects: [{shape: cube, material: {emission: 1}}])";
  EXPECT_THAT(check(scene, 2).errors, HasSubstr("the same point at frame 5"));
  EXPECT_EQ(check(scene, 0, {"--frames", "1-4", "--quiet"}).errors, "");
}

TEST_F(Check, StopsAtAHundredMistakesAndSaysSo) {
  std::string scene = "objects:\n";
  for (int i = 0; i < 500; ++i) scene += "  - shape: ball\n";
  const Words lines = linesOf(check(scene, 2).errors);
  EXPECT_EQ(lines.size(), 102);
  EXPECT_EQ(lines.back(), "There may be more mistakes than these.");
}

TEST_F(Check, SaysWhatASceneHolds) {
  const ProcessResult result = run({OLEMA_PROGRAM, "check", "scene.yaml", "--samples", "9"});
  EXPECT_EQ(result.errors, "scene.yaml: no mistakes\n");
  EXPECT_THAT(result.output,
              AllOf(HasSubstr("1 to 4 at 24 fps"), HasSubstr("96x64, 9 samples"),
                    HasSubstr("at [0, 0, 5], fov 40, aperture radius 0.1 focused at 5"), HasSubstr("1 distant"),
                    HasSubstr("1 shape, and 1 instance of 1 mesh with 1 face, 0 subdivided; 1 moving"),
                    HasSubstr("card.obj, scene.yaml\nbounds     card.obj: [")));
}

TEST_F(Check, SaysNothingOfWhatASceneWithAMistakeHolds) {
  EXPECT_EQ(check("image: {samples: 10}\nobjects: [{shape: cube}]", 2).output, "");
}

TEST_F(Check, AMistakeThatNoRenderWouldMeetIsAWarning) {
  EXPECT_THAT(
      check("materials: {spare: {emission: 1 + foo}}\nobjects: [{shape: cube, material: {emission: 1}}]", 0).errors,
      AllOf(StartsWith("scene.yaml:1:35: "), HasSubstr("warning")));
  EXPECT_THAT(check("objects: [{shape: cube, material: {emission: 1, clearcoat_roughness: 1 + foo}}]", 0).errors,
              AllOf(HasSubstr("clearcoat_roughness: warning"), HasSubstr("foo")));
}

TEST_F(Check, AnEmptyOrBlackPictureIsExplainedBeforeAndAfterItIsRendered) {
  const std::string lit = "lights: [{type: ambient}]\n";
  const std::vector<std::pair<std::string, std::string>> reasons{
      {"objects: [{shape: sphere}]", "there are no lights"},
      {"lights: [{type: point, intensity: 0}]\nobjects: [{shape: sphere}]", "every light has an intensity"},
      {lit + "objects: []", "the scene has no objects"},
      {lit + "objects: [{name: ball, shape: sphere, translate: [0, 0, 9]}]", "'ball' is behind the camera"},
      {lit + "objects: [{shape: sphere, translate: [20, 0, 0]}]", "outside the camera's view"},
      {lit + "objects: [{shape: sphere, scale: 1e-6}]", "smaller than a pixel"},
      {lit + "objects: [{shape: sphere, material: {opacity: 0}}]", "fully transparent"},
      {lit + "objects: [{shape: sphere}]\ncamera: {clip: [1, 2]}", "farther than camera.clip"},
      {lit + "objects: [{shape: sphere}]\ncamera: {clip: [8, 9]}", "nearer than camera.clip"},
  };
  const Words flags{"--resolution", "48x32", "--quiet"};
  for (const auto& [scene, reason] : reasons) {
    const std::string foreseen = check(scene, 0, flags).errors;
    EXPECT_THAT(foreseen, AllOf(StartsWith("scene.yaml: warning: in frame 1 "), HasSubstr(reason)));
    EXPECT_EQ(render("out.png", flags), foreseen);
  }
}

TEST_F(Check, ARenderWarnsOnceOfAPictureThatNoLightReaches) {
  putFile("scene.yaml", "lights: [{type: distant, direction: [0, 0, 1]}]\nobjects: [{mesh: card.obj}]");
  EXPECT_THAT(linesOf(render("out.#.png", {"--resolution", "48x32", "--quiet", "--frames", "1-3"})),
              testing::ElementsAre(HasSubstr("no light reaches what is in view")));
  putFile("scene.yaml", "lights: [{type: distant, direction: [-1, -2, -1]}]\nobjects: [{shape: cube, scale: 9}]");
  EXPECT_THAT(render("out.png", {"--resolution", "640x360", "--samples", "1"}),
              HasSubstr("the camera inside an object"));
}

TEST_F(Check, AGlintInABlackMirrorIsLightEnough) {
  putFile("scene.yaml", R"(camera: {position: [0, 0, 3], look_at: [0, 0, 0], fov: 30}
lights: [{type: distant, direction: [0, 0, -1]}]
objects: [{shape: cube, material: {metallic: 1, roughness: 0}}])");
  EXPECT_EQ(render("out.png", {"--resolution", "128x128", "--quiet"}), "");
}

TEST_F(Check, AGlowingObjectOrABareBackdropNeedsNoLights) {
  for (const char* scene :
       {"objects: [{shape: sphere, material: {emission: 1}}]", "image: {background: 1}\nobjects: []"}) {
    EXPECT_EQ(check(scene, 0, {"--quiet"}).errors, "");
    EXPECT_EQ(render("out.png", {"--resolution", "48x32", "--quiet"}), "");
  }
}

TEST_F(Check, AMistakeThatShowsLateInARenderLeavesNoNewFolder) {
  render("new/deeper/out.exr", {"--set", "objects.ball.material={emission: foo}", "--stats", "other/stats.json"}, 2);
  EXPECT_FALSE(std::filesystem::exists("new"));
  EXPECT_FALSE(std::filesystem::exists("other"));
}

}  // namespace
}  // namespace olema
