// The keys of a calibrated camera, its aperture and its shutter.
#include "tests/support/scene_test.h"

namespace olema {
namespace {

class SceneCamera : public SceneTest {
 protected:
  static std::string sceneWith(const std::string& camera) {
    return "camera: {" + camera + "}\nimage: {resolution: [400, 200]}\nobjects: []";
  }

  std::unique_ptr<SceneFile> resized(const std::string& yaml) {
    putFile("scene.yaml", yaml);
    return std::make_unique<SceneFile>(
        "scene.yaml", SceneOptions{{{"image.resolution", "[800, 600]", "--resolution", true}}, {}, "", nullptr});
  }
};

TEST_F(SceneCamera, IntrinsicsPlaceAPointAndMayBeKeyed) {
  const Scene scene = sceneOf(sceneWith("intrinsics: {fx: 500, fy: 250, cx: {keys: {0: 170, 2: 190}}, cy: 90}"));
  EXPECT_THAT(seenAt(scene, {1, 1, 0}), isAt(280, 40, 5));
  EXPECT_THAT(seenAt(scene, {1, 1, 0}, 0.2), isAt(282, 40, 5));
  EXPECT_THAT(seenAt(sceneOf(sceneWith("intrinsics: {fx: 500}")), {1, 1, 0}), isAt(300, 0, 5));
}

TEST_F(SceneCamera, TheResolutionFlagScalesIntrinsicsAndKeepsTheAperture) {
  const std::string yaml = sceneWith("intrinsics: {fx: 500, fy: 250, cx: 180, cy: 90}, f_stop: 2, sensor_width: 40");
  const Scene scene = resized(yaml)->at(1);
  EXPECT_THAT(seenAt(scene, {1, 1, 0}), isAt(560, 120, 5));
  EXPECT_DOUBLE_EQ(scene.camera.apertureRadius, 0.0125);
  EXPECT_DOUBLE_EQ(sceneOf(yaml).camera.apertureRadius, 0.0125);
  EXPECT_NE(resized(yaml)->fingerprint(1), load(yaml, {"image.resolution=[800, 600]"})->fingerprint(1));
  const Scene calibrated = resized(sceneWith("intrinsics: {fx: 50, cx: 10, resolution: [80, 60]}"))->at(1);
  EXPECT_THAT(seenAt(calibrated, {1, 1, 0}), isAt(200, 200, 5));
}

TEST_F(SceneCamera, ARollingShutterSpansAllItsRows) {
  const Camera camera =
      sceneOf(sceneWith("shutter: [0, 0.5], rolling_shutter: -1, shutter_ramp: 0.25, blades: 5, blade_rotation: 9, "
                        "position: {keys: {0: [0, 0, 9], 0.75: [0, 0, 5]}}"))
          .camera;
  EXPECT_EQ(std::tuple(camera.shutterOpen, camera.shutterClose, camera.rollingShutter), std::tuple(-0.5, 1, -1));
  EXPECT_EQ(std::tuple(camera.shutterRamp, camera.blades, camera.bladeRotation), std::tuple(0.25, 5, 9));
  EXPECT_TRUE(camera.pose.moves());
}

TEST_F(SceneCamera, KeysThatCannotBeMetAreErrors) {
  for (const auto& [camera, message] : std::vector<std::pair<std::string, std::string>>{
           {"fov: 30, intrinsics: {fx: 9}", "'fov' and 'intrinsics' contradict"},
           {"focal_length: 30, intrinsics: {fx: 9}", "'focal_length' and 'intrinsics' contradict"},
           {"intrinsics: {fy: 9}", "'fx' is missing"},
           {"intrinsics: {fx: -9}", "camera.intrinsics.fx: must be"},
           {"blades: 2", "3 or more"},
           {"blade_rotation: 2", "without 'blades'"},
           {"shutter_ramp: 0.6", "from 0 to 0.5"}}) {
    EXPECT_THAT(errorIn(sceneWith(camera)), testing::AllOf(StartsWith("scene.yaml:1:"), HasSubstr(message)));
  }
}

}  // namespace
}  // namespace olema
