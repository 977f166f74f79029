// What each key of a scene means.
#include <cmath>

#include "tests/support/scene_test.h"

namespace olema {
namespace {

using SceneSections = SceneTest;

TEST_F(SceneSections, EveryImageAndRenderKeyArrives) {
  const auto file = load(R"(
image: {resolution: [64, 048], samples: 9, filter: {type: mitchell, width: 3}, pixel_type: float, compression: ZIP,
        background: 0.5, crop: [1, 2, 30, 40]}
render: {rasterizer: interval, interleave: {tile: 4, permute: no}, micropolygons: triangles, interpolation: flat,
         shading_rate: 2, blur_coarsening: 0, motion_steps: 5, seed: 4000000000, animate_seed: false,
         bounces: 3, light_quality: 2.5}
animation: {fps: 30, frames: [-2, 7]}
objects: []
)");
  const Scene scene = file->at(3);
  const ImageSettings& image = scene.image;
  const RenderSettings& render = scene.render;
  EXPECT_EQ(std::tuple(image.width, image.height, image.samples), std::tuple(64, 48, 9));
  EXPECT_EQ(std::tuple(image.filter.type, image.filter.width), std::tuple(PixelFilter::Type::kMitchell, 3));
  EXPECT_EQ(std::tuple(image.pixelType, kCompressionKinds[image.compression].name),
            std::tuple(ImageSettings::PixelType::kFloat, "zip"));
  EXPECT_EQ(image.background, Vec3f(0.5));
  EXPECT_EQ(image.dataWindow(), (Rect{1, 2, 30, 40}));
  EXPECT_EQ(std::tuple(render.rasterizer, render.interleaveTile.value_or(0), render.permuteTiles),
            std::tuple("interval", 4, false));
  EXPECT_EQ(render.micropolygons, RenderSettings::Micropolygons::kTriangles);
  EXPECT_EQ(render.interpolation, RenderSettings::Interpolation::kFlat);
  EXPECT_EQ(std::tuple(render.shadingRate, render.blurCoarsening, render.motionSteps), std::tuple(2, 0, 5));
  EXPECT_EQ(std::tuple(render.bounces, render.lightQuality), std::tuple(3, 2.5F));
  EXPECT_EQ(std::tuple(render.seed, render.animateSeed), std::tuple(4000000000U, false));
  EXPECT_EQ(std::tuple(file->firstFrame(), file->lastFrame(), scene.frame), std::tuple(-2, 7, 3));
  EXPECT_EQ(scene.framesPerSecond, 30);
}

TEST_F(SceneSections, PassesComeInOneOrderAndOnlyWhereAFileCanHoldThem) {
  EXPECT_THAT(sceneOf("{image: {passes: [id, sharp, id, uv]}, objects: []}").image.passes,
              ElementsAre(Pass::kSharp, Pass::kUv, Pass::kId));
  EXPECT_TRUE(sceneOf("{image: {deep: true, compression: zips}, objects: []}").image.deep);
  const auto errorOf = [&](const std::string& image) { return errorIn("objects: []\nimage: {" + image + "}"); };
  EXPECT_EQ(errorOf("passes: [sharp], compression: dwaa"), "no error");
  EXPECT_THAT(errorOf("passes: [sharp, flow], compression: dwaa"), HasSubstr("dwaa is lossy"));
  EXPECT_THAT(errorOf("passes: [dept]"), HasSubstr("did you mean 'depth'"));
  EXPECT_THAT(errorOf("passes: [id], deep: true"), StartsWith("scene.yaml:2:17: image.passes: 'deep' and 'passes'"));
  EXPECT_THAT(errorOf("deep: true, compression: piz"), HasSubstr("none, rle or zips"));
}

TEST_F(SceneSections, TheDefaultCameraLooksDownZWithYUp) {
  const Scene scene = sceneOf("objects: []");
  const double focal = 360 / std::tan(radians(20));
  EXPECT_THAT(seenAt(scene, {1, 2, 0}), isAt(640 + focal / 5, 360 - 2 * focal / 5, 5));
  EXPECT_EQ(scene.camera.focusDistance, 5);
  EXPECT_FALSE(scene.camera.pose.moves());
  EXPECT_THAT(scene.lights, IsEmpty());
}

TEST_F(SceneSections, APhotographersLensGivesTheSameNumbersAsItsFormulas) {
  const Scene scene = sceneOf(R"(
camera: {focal_length: 50, sensor_width: 25, f_stop: 2, focus_distance: 3, shutter: [0, 1], clip: [1, 9]}
objects: []
)");
  const Camera& camera = scene.camera;
  EXPECT_DOUBLE_EQ(camera.pose.at(0).focal.x, 2560);
  EXPECT_DOUBLE_EQ(camera.apertureRadius, 0.0125);
  EXPECT_EQ(std::tuple(camera.focusDistance, camera.shutterOpen, camera.shutterClose), std::tuple(3, 0, 1));
  EXPECT_EQ(std::tuple(camera.nearClip, camera.farClip), std::tuple(1, 9));
}

TEST_F(SceneSections, ACameraMayLookStraightDown) {
  const Scene scene = sceneOf("{camera: {position: [0, 4, 0], fov: 90}, objects: []}");
  EXPECT_THAT(seenAt(scene, {1, 0, -2}), isAt(640 + 90, 360 - 180, 4));
}

TEST_F(SceneSections, LightsAreGivenInTheWorld) {
  const std::vector<Light> lights = sceneOf(R"(
lights:
  - {type: distant, direction: [0, 0, -2], color: [1, 0.5, 0], intensity: 4, shadows: false}
  - {type: point, position: [1, 2, 3]}
  - {type: spot, position: [3, 0, 1], look_at: [0, 4, 1], cone: 20, blend: 0.5}
  - {type: ambient, color: 0.25}
objects: []
)")
                                        .lights;
  ASSERT_THAT(lights, SizeIs(4));
  EXPECT_THAT(lights[0].direction, isAt(0, 0, -1));
  EXPECT_THAT(lights[0].power, isAt(4, 2, 0));
  EXPECT_EQ(std::tuple(lights[1].type, lights[1].position), std::tuple(Light::Type::kPoint, Vec3d(1, 2, 3)));
  EXPECT_THAT(lights[2].direction, isAt(-0.6, 0.8, 0));
  EXPECT_EQ(std::tuple(lights[2].cone, lights[2].blend), std::tuple(20, 0.5));
  EXPECT_EQ(std::tuple(lights[3].type, lights[3].power), std::tuple(Light::Type::kAmbient, Vec3f(0.25)));
}

TEST_F(SceneSections, AnAreaLightHasItsHeightAlongUpUnlessItFacesThatWay) {
  const std::vector<Light> lights = sceneOf(R"(
lights:
  - {type: area, position: [0, 0, 3], size: [2, 5]}
  - {type: area, position: [0, 3, 0], size: [2, 5]}
objects: []
)")
                                        .lights;
  EXPECT_THAT(lights[0].sides[0], isAt(2, 0, 0));
  EXPECT_THAT(lights[0].sides[1], isAt(0, 5, 0));
  EXPECT_THAT(lights[1].direction, isAt(0, -1, 0));
  EXPECT_THAT(lights[1].sides[1], isAt(0, 0, -5));
}

TEST_F(SceneSections, AMaterialsValueIsAConstantOrAnExpressionThatKnowsItsPlace) {
  const Scene scene = sceneOf(R"(materials:
  clay:
    base_color: [Po.x, 0, 1]
    displacement: '0.1 * noise(Po)'
    emission: 2
    metallic: 1
    roughness: 0.25
    specular: 0
    double_sided: false
objects: [{shape: cube, material: clay}])");
  const Material& clay = *scene.objects.at(0).material;
  EXPECT_EQ(clay.baseColor.expression, "[Po.x, 0, 1]");
  EXPECT_EQ(describe(clay.displacement.location, clay.displacement.expression),
            "scene.yaml:4:20: materials.clay.displacement: 0.1 * noise(Po)");
  EXPECT_THAT(clay.emission.constant, isAt(2, 2, 2));
  EXPECT_THAT(Vec3f(clay.metallic.constant.x, clay.roughness.constant.x, clay.specular.constant.x), isAt(1, 0.25, 0));
  EXPECT_FALSE(clay.doubleSided);
}

TEST_F(SceneSections, AnObjectIsScaledThenTurnedAboutXYAndZThenMoved) {
  const Object box = objectOf("{shape: cube, scale: [2, 3, 4], rotate: [90, 90, 180], translate: [10, 20, 30]}");
  EXPECT_EQ(box.shape, Shape::kCube);
  EXPECT_THAT(placed(box, {1, 0, 0}), isAt(10, 20, 28));
  EXPECT_THAT(placed(box, {0, 1, 0}), isAt(7, 20, 30));
  EXPECT_THAT(placed(box, {0, 0, 1}), isAt(10, 24, 30));
}

TEST_F(SceneSections, ChildrenInheritPlaceMaterialAndShadingRate) {
  const Scene scene = sceneOf(R"(
objects:
  - name: car
    scale: 2
    material: {metallic: 1}
    shading_rate: 4
    children:
      - {name: wheel, shape: torus, translate: [1, 0, 0]}
      - {shape: cone, material: {}, shading_rate: 0.5}
)");
  ASSERT_THAT(scene.objects, SizeIs(2));
  const Object &wheel = scene.objects[0], &cone = scene.objects[1];
  EXPECT_THAT(placed(wheel, {0, 1, 0}), isAt(2, 2, 0));
  EXPECT_EQ(std::tuple(wheel.name, wheel.material->metallic.constant.x, wheel.shadingRate),
            std::tuple("car/wheel", 1, 4));
  EXPECT_EQ(std::tuple(cone.name, cone.material->metallic.constant.x, cone.shadingRate), std::tuple("car/1", 0, 0.5));
}

TEST_F(SceneSections, AMeshMayBeWrittenInPlace) {
  const Object tent = objectOf(R"({subdivision: loop, mesh: {vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 1]],
      faces: [[0, 1, 2], [2, 1, 3]], uvs: [[0, 0], [1, 0], [0, 1], [1, 1]], creases: [[1, 2, 99]]}})");
  EXPECT_EQ(tent.subdivision, Subdivision::kLoop);
  EXPECT_THAT(tent.mesh->faceStarts, ElementsAre(0, 3, 6));
  EXPECT_THAT(tent.mesh->cornerVertices, ElementsAre(0, 1, 2, 2, 1, 3));
  EXPECT_EQ(tent.mesh->uvs.at(tent.mesh->cornerUvs.at(3)), Vec2f(0, 1));
  EXPECT_THAT(tent.mesh->tags.creases, ElementsAre(testing::FieldsAre(1, 2, 10)));
}

TEST_F(SceneSections, InstancesAndFramesShareTheirMeshAndMaterial) {
  std::filesystem::create_directory("sets");
  putFile("a.obj", kTriangleObj);
  putFile("sets/shot.yaml", R"(
objects:
  - {mesh: ../a.obj, material: {roughness: 1}}
  - {mesh: ./../a.obj, material: {roughness: 1}}
)");
  const auto file = open("sets/shot.yaml");
  const Object first = file->at(1).objects.at(0), second = file->at(2).objects.at(1);
  EXPECT_EQ(first.mesh, second.mesh);
  EXPECT_EQ(first.material, second.material);
}

}  // namespace
}  // namespace olema
