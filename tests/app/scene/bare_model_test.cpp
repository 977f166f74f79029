// A model that is rendered without a scene.
#include <cmath>

#include "core/scene/material_node.h"
#include "tests/app/model/gltf_file.h"

namespace olema {
namespace {

class BareModels : public GltfTest {
 protected:
  std::unique_ptr<SceneFile> openGltf(const std::vector<std::string>& changes = {}) {
    gltf.save();
    return open("a.glb", changes);
  }

  /// How far the model ever gets from the picture's centre, as a share of the way to its edge.
  static double reachOf(const SceneFile& file) {
    double reach = 0;
    for (int frame = file.firstFrame(); frame <= file.lastFrame(); ++frame) {
      const Scene scene = file.at(frame);
      for (const int vertex : scene.objects.at(0).mesh->cornerVertices) {
        const Vec3d seen = seenAt(scene, vertexOf(scene.objects[0], vertex));
        EXPECT_TRUE(seen.z > scene.camera.nearClip && seen.z < scene.camera.farClip);
        reach = std::max(
            {reach, std::abs(2 * seen.x / scene.image.width - 1), std::abs(2 * seen.y / scene.image.height - 1)});
      }
    }
    return reach;
  }
};

TEST_F(BareModels, AStillOneOfAnySizeIsLitAndFillsATurntable) {
  for (const char* size : {"0.0001", "1", "1000000"}) {
    for (const char* resolution : {"[1280, 720]", "[300, 900]"}) {
      gltf.set("/nodes/0/translation", "[300, -20, 7]");
      const auto file =
          openGltf({std::string("objects.model.scale=") + size, std::string("image.resolution=") + resolution});
      EXPECT_EQ(file->lastFrame(), 96);
      EXPECT_NEAR(reachOf(*file), 0.9, 0.05);
      EXPECT_NE(file->at(1).camera.pose.at(0).eye(), file->at(2).camera.pose.at(0).eye());
      EXPECT_THAT(file->at(1).lights, testing::Not(IsEmpty()));
    }
  }
}

TEST_F(BareModels, AMovingOneStaysInViewOfAStillCameraForItsWholeLength) {
  gltf.animate(0, "translation", {0, 0, 0, 5, 9, 0, -5, 0, 3}, 3);
  const auto file = openGltf();
  EXPECT_EQ(file->lastFrame(), 49);
  EXPECT_NEAR(reachOf(*file), 0.9, 0.05);
  EXPECT_EQ(file->at(1).camera.pose.at(0).eye(), file->at(40).camera.pose.at(0).eye());
}

TEST_F(BareModels, TheFilesOwnCameraAndLightsAreUsedUnlessFlagsGiveOthers) {
  gltf.set("/cameras/0", R"({"type": "perspective", "perspective": {"yfov": 1, "znear": 1, "aspectRatio": 1}})");
  gltf.set("/extensions/KHR_lights_punctual/lights/0", R"({"type": "directional", "intensity": 1366})");
  gltf.set("/nodes/1", R"({"camera": 0, "extensions": {"KHR_lights_punctual": {"light": 0}}})");
  gltf.animate(1, "translation", {0, 0, 4, 0, 0, 28});
  const Scene own = openGltf()->at(2);
  EXPECT_EQ(own.image.width, own.image.height);
  EXPECT_THAT(own.camera.pose.at(0.25).eye(), isAt(0, 0, 5.25));
  ASSERT_THAT(own.lights, SizeIs(1));
  EXPECT_THAT(own.lights[0].power, isAt(2, 2, 2));

  const Scene changed = openGltf({"camera.position=[1, 2, 3]", "lights=[]"})->at(2);
  EXPECT_THAT(changed.camera.pose.at(0).eye(), isAt(1, 2, 3));
  EXPECT_THAT(changed.lights, IsEmpty());
}

TEST_F(BareModels, ItsOwnLightsAreExposedWhateverTheirUnits) {
  gltf.set("/nodes/1", R"({"translation": [0.5, 0.5, 10], "extensions": {"KHR_lights_punctual": {"light": 0}}})");
  for (const double intensity : {0.01, 300.0, 1e9}) {
    gltf.json["extensions"]["KHR_lights_punctual"]["lights"][0] = {{"type", "point"}, {"intensity", intensity}};
    EXPECT_NEAR(openGltf()->at(1).lights.at(0).power.x, 300, 3);
  }
  gltf.set("/extensions/KHR_lights_punctual/lights/0/range", "2");
  EXPECT_NE(openGltf()->at(1).lights.back().picture, nullptr);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("its own lights reach nothing")));
}

TEST_F(BareModels, AnObjIsSubdividedOnlyIfItHasTags) {
  putFile("scan.obj", "v 0 0 0 1 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  putFile("cage.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n");
  const Object scan = open("scan.obj")->at(1).objects.at(0);
  EXPECT_EQ(scan.subdivision, Subdivision::kNone);
  EXPECT_EQ(std::get<MaterialNode::Attribute>(scan.material->baseColor.tree->content),
            MaterialNode::Attribute::kVertexColor);
  EXPECT_EQ(open("cage.obj")->at(1).objects.at(0).subdivision, Subdivision::kNone);
  putFile("cage.obj", contentsOf("cage.obj") + "t crease 2/1/0 0 1 2\n");
  EXPECT_EQ(open("cage.obj")->at(1).objects.at(0).subdivision, Subdivision::kCatmullClark);
  EXPECT_EQ(errorFrom([&] { open("gone.obj"); }), "cannot read gone.obj: No such file or directory");
}

}  // namespace
}  // namespace olema
