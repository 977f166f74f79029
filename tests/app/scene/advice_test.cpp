// The habits that people bring from other tools get an answer that they can copy.
#include "tests/support/scene_test.h"

namespace olema {
namespace {

using testing::EndsWith;
using Cases = std::vector<std::pair<std::string, std::string>>;

using Advice = SceneTest;

TEST_F(Advice, OnAnotherToolsWordOrAKeyInTheWrongSection) {
  for (const auto& [lines, advice] : Cases{{"    location: [0, 1, 0]", "did you mean 'translate'?"},
                                           {"camera: {location: [0, 1, 0]}", "did you mean 'position'?"},
                                           {"    material: {color: 1}", "did you mean 'base_color'?"},
                                           {"lights: [{type: Sun}]", "did you mean 'distant'?"},
                                           {"render: {samples: 4}", "it belongs in 'image'"},
                                           {"    roughness: 1", "it belongs in a material"},
                                           {"camera: {objects: []}", "check its indentation"},
                                           {"lights: {type: point}", "with a dash before each item, not a map"},
                                           {"    rotate: {x: 1, y: 2}", "{keys: {1: ..., 24: ...}}, not a map"},
                                           {"    rotate: {kyes: {1: [0, 0, 0]}}", "did you mean 'keys'?"},
                                           {"  - mesh: ~/a.obj", "write out the folder that ~ stands for"}}) {
    EXPECT_THAT(errorIn(kBall + lines), EndsWith(advice));
  }
}

TEST_F(Advice, OnAColourOrAVectorInAnotherForm) {
  for (const auto& [value, advice] : Cases{{"'#ff8000'", "write [1, 0.216, 0]"},
                                           {"'#F00'", "write [1, 0, 0]"},
                                           {"#ff8000", "a # starts a comment"},
                                           {"rgb(255, 128, 0)", "write [1, 0.216, 0]"},
                                           {"Blue", "write [0, 0, 1]"},
                                           {"(1, 0.5, 0)", "as [1, 0.5, 0]"},
                                           {"1, 0.5, 0", "as [1, 0.5, 0]"},
                                           {"1 0.5 0", "as [1, 0.5, 0]"}}) {
    for (const char* key : {"    material:\n      base_color: ", "image:\n  background: ", "    scale: "}) {
      EXPECT_THAT(errorIn(kBall + key += value), EndsWith(advice)) << key;
    }
  }
  EXPECT_THAT(errorIn(kBall + "    material: {base_color: wood.PNG}"), EndsWith("write texture('wood.PNG', uv)"));
}

TEST_F(Advice, OnTextThatYamlWouldTakeForItsOwn) {
  for (const auto& [lines, advice] : Cases{{R"(  - mesh: "C:\Users\a.obj")", "or / in a path"},
                                           {R"(  - mesh: "models\car.obj")", "or / in a path"},
                                           {"    material:\n      emission: [1, 0, 0] * uv.x", "in quotes as a whole"},
                                           {"    material: *clay", "has this name"},
                                           {"```", "remove it, or use quotes"}}) {
    EXPECT_THAT(errorIn(kBall + lines), EndsWith(advice));
  }
}

TEST_F(Advice, LeavesExpressionsAlone) {
  for (const std::string text : {"1 -0.5 -0.25", "mix(1, 0, 0.5)", "vec3(1, 0, 0)", "texture('a.png', uv).r"}) {
    EXPECT_EQ(objectOf("{shape: cube, material: {emission: \"" + text + "\"}}").material->emission.expression, text);
  }
}

TEST_F(Advice, OnAnOverrideThatWouldNotDoWhatItSeemsTo) {
  const std::string scene = kBall + "    material: clay\n    scale: 2\nmaterials: {clay: {}}";
  EXPECT_THAT(errorIn(scene, {"materials.clay.base_color=#ff0000"}), EndsWith("write [1, 0, 0]"));
  EXPECT_THAT(errorIn(scene, {"objects.ball.scael="}), EndsWith("no 'scael' to remove; did you mean 'scale'?"));
  EXPECT_THAT(errorIn(scene, {"objects.ball.material.metallic=1"}), EndsWith("or set materials.clay.metallic"));
  load(scene, {"objects.ball.rotate=", "materials.clay.metallic=1", "materials.clya.metallic=1"});
  EXPECT_THAT(warnings, ElementsAre("--set: materials.clya: warning: no object has this material"));
}

TEST_F(Advice, OnAFileOfAnotherFormat) {
  putFile("car.FBX", "Kaydara FBX Binary");
  EXPECT_THAT(errorFrom([&] { open("car.FBX"); }),
              HasSubstr("exported as .obj, .gltf, .glb, .ply or .stl, not a .fbx file"));
}

TEST_F(Advice, OnAValueInAnotherUnitIsAWarning) {
  for (const auto& [lines, advice] : Cases{{"    material: {base_color: [255, 128, 0]}", "write [1, 0.216, 0]"},
                                           {"materials: {a: {base_color: [0, 0, 255]}}", "write [0, 0, 1]"},
                                           {"lights: [{type: point, color: [255, 255, 255]}]", "write [1, 1, 1]"},
                                           {"camera: {fov: 0.7854}", "write 45"},
                                           {"camera: {aperture_radius: 2.8}", "'f_stop'"},
                                           {"camera: {shutter: [0, 180]}", "[-0.25, 0.25]"}}) {
    warnings.clear();
    load(kBall + lines);
    EXPECT_THAT(warnings, ElementsAre(testing::AllOf(StartsWith("scene.yaml:4:"), HasSubstr(advice))));
  }
  warnings.clear();
  load(kBall + "    material: {emission: [200, 100, 0]}\nlights: [{type: point, color: [3, 2, 1]}]\ncamera: {fov: 5}");
  EXPECT_THAT(warnings, IsEmpty());
}

}  // namespace
}  // namespace olema
