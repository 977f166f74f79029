#include "tests/app/model/gltf_file.h"

namespace olema {
namespace {

class SceneVersions : public GltfTest {
 protected:
  /// One letter for each object: c, l or n.
  std::string subdivisionsUnder(const std::string& heading) {
    gltf.save();
    putFile("a.obj", kTriangleObj);
    putFile("a.1.obj", kTriangleObj);
    putFile("tagged.obj", kTriangleObj + "t corner 1/1/0 0 10\n");
    std::string letters;
    for (const Object& object : sceneOf(heading + R"(
objects:
  - mesh: a.obj
  - children: [{mesh: a.#.obj}]
  - mesh: &triangle {vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 0]], faces: [[0, 1, 2]]}
  - mesh: {<<: *triangle, creases: [[0, 1, 2]]}
  - mesh: tagged.obj
  - {mesh: tagged.obj, subdivision: none}
  - {mesh: a.obj, subdivision: loop}
  - mesh: a.glb
)")
                                    .objects) {
      letters += object.subdivision == Subdivision::kNone ? 'n' : object.subdivision == Subdivision::kLoop ? 'l' : 'c';
    }
    return letters;
  }
};

TEST_F(SceneVersions, AMeshIsSmoothedOnlyWhenAsked) {
  EXPECT_EQ(subdivisionsUnder(""), "nnnccnln");
  EXPECT_EQ(subdivisionsUnder("version: 2"), "nnnccnln");
}

TEST_F(SceneVersions, TheFirstKeepsItsCagesAndTakesNewKeys) {
  EXPECT_EQ(subdivisionsUnder("version: 1\nimage: {exposure: 1}"), "cccccnln");
}

}  // namespace
}  // namespace olema
