#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"

namespace olema {
namespace {

TEST(CoincidentFaces, ShowTheirFrontsInEveryRasterizerAndPass) {
  for (const std::string& rasterizer : rasterizerNames()) {
    Scene scene = emptyStage();
    scene.render.rasterizer = rasterizer;
    const Mat4d turn = Mat4d().setEulerAngles(Vec3d(0.3, 0.5, 0.2));
    scene.objects = {cardAt(-5, -5, 5, 5, 0, glowing(Vec3f(0, 1, 0))),
                     cardAt(-4, -4, 4, 4, 0, glowing(Vec3f(1, 0, 0)))};
    scene.objects[0].objectToWorld = Mat4d().setAxisAngle(Vec3d(0, 1, 0), std::numbers::pi) * turn;
    scene.objects[1].objectToWorld = turn;
    scene.objects[1].id = 7;
    scene.image.passes = {Pass::kId};
    const Rendering rendering(scene);
    EXPECT_TRUE(std::ranges::all_of(rendering.pixels, [](const Rgba& pixel) { return pixel.g == 0; })) << rasterizer;
    EXPECT_EQ(std::ranges::count(rendering.planes[0], 7.0F), 64 * 48) << rasterizer;
  }
}

float nextVisibilityOf(const std::string& objects) {
  return Rendering(sceneFrom("image: {resolution: [320, 32], passes: [visibility]}\n"
                             "camera: {position: [1, 0, 5], look_at: [0, 0, 0], fov: 4}\nobjects:\n" +
                             objects))
      .channel(0, 160, 16);
}

TEST(Visibility, SeesASheetJustBeforeAWallAndAFaceThatHasTurnedAway) {
  const std::string wall = "- {shape: plane, rotate: [90, 0, 0]}\n";
  EXPECT_EQ(nextVisibilityOf(wall), 1);
  EXPECT_EQ(
      nextVisibilityOf(
          wall + "- {shape: plane, rotate: [90, 0, 0], translate: {keys: {1: [3, 0, 0.002], 2: [0, 0, 0.002]}}}\n"),
      0);
  EXPECT_EQ(nextVisibilityOf("- {shape: plane, rotate: {keys: {1: [90, 0, 0], 2: [130, 0, 0]}}}\n"), 1);
  EXPECT_EQ(nextVisibilityOf("- {shape: plane, rotate: {keys: {1: [90, 0, 0], 2: [270, 0, 0]}}}\n"), 0);
}

/// Eight pixels to a unit in the plane z = 0.
Rendering visibilityIn(const std::string& objects, const std::string& target = availableSimdTargets().front()) {
  return renderedOn(target, sceneFrom("image: {resolution: [64, 48], passes: [visibility]}\n"
                                      "camera: {position: [0, 0, 3], look_at: [0, 0, 0], fov: 90}\nobjects:\n" +
                                      objects));
}

TEST(Visibility, IsJudgedWhereThePointLandsEvenBehindAWire) {
  // The wall moves by 0.3 pixels, and the wire covers from 0.1 to 0.35 pixels past the centres of column 32.
  const std::string wire =
      "- {shape: plane, rotate: [90, 0, 0], scale: [0.0078125, 1, 9], translate: [0.0453125, 0, 1.5]}\n";
  const std::string wall =
      "- {shape: plane, rotate: [90, 0, 0], scale: 9, translate: {keys: {1: [0, 0, 0], 2: [0.0375, 0, 0]}}}\n";
  for (const std::string& target : availableSimdTargets()) {
    const Rendering found = visibilityIn(wire + wall, target);
    for (int y = 0; y < 48; ++y) {
      for (int x = 0; x < 64; ++x) ASSERT_EQ(found.channel(0, x, y), x == 32 ? 0 : 1) << x << " " << y << " " << target;
    }
    EXPECT_EQ(std::ranges::count(found.planes[1], 1.0F), 64 * 48) << target;
  }
}

TEST(Visibility, LeavesAllOfAStillSceneVisible) {
  const Rendering found = visibilityIn(
      "- {shape: plane, scale: 500, translate: [0, -1, 0]}\n- {shape: torus, rotate: [50, 0, 20], scale: 1.5}\n"
      "- {shape: cube, rotate: [10, 30, 0], translate: [-2.5, -0.5, 0]}\n"
      "- {shape: sphere, translate: [2.5, 0, 0], material: {displacement: 0.3 * noise(4 * Po)}}\n");
  for (const auto& plane : found.planes) EXPECT_EQ(std::ranges::count(plane, 1.0F), 64 * 48);
}

TEST(Visibility, EndsWhenAnObjectVanishesOrDissolves) {
  const std::string wall = "- {shape: plane, rotate: [90, 0, 0], ";
  for (const char* change :
       {"scale: {keys: {1: 1, 2: 0}}}", "material: {opacity: {keys: {1: 1, 2: 0.2}}}}",
        "material: {opacity: 'frame > 1.5 ? uv.x / 4 : 1'}}",
        "material: {opacity: 'P.z > -0.5 ? 1 : 0'}, translate: {keys: {1: [0, 0, 0], 2: [0, 0, -1]}}}"}) {
    const Rendering found = visibilityIn(wall + change);
    EXPECT_EQ(found.channel(0, 32, 24), 0) << change;
    EXPECT_EQ(found.channel(1, 32, 24), 1) << change;
  }
}

TEST(Visibility, FollowsWhatTheNextFrameDraws) {
  const auto card = [](const std::string& later) {
    return "mesh: {faces: [[0, 1, 2, 3]], vertices: {keys: {1: [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], 2: " +
           later + "}}}";
  };
  const std::string same = card("[[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]");
  const std::vector<std::pair<std::string, float>> cases{
      {card("[[0.1, 0, 0], [0.1, 0, 0], [0.1, 0, 0], [0.1, 0, 0]]"), 0},
      {card("[[-0.01, -0.01, 0], [0.01, -0.01, 0], [0.01, 0.01, 0], [-0.01, 0.01, 0]]"), 1},
      {card("[[-2, -1, 0], [0, -1, 0], [0, 1, 0], [-2, 1, 0]]") + ", material: {opacity: 'step(-0.5, Po.x)'}", 0},
      {card("[[-1, -1, 1], [1, -1, -1], [1, 1, -1], [-1, 1, 1]]") + ", material: {opacity: 'step(0.9, N.z)'}", 0},
      {"shape: sphere, rotate: {keys: {1: [0, 0, 0], 2: [0, 40, 0]}}, material: {opacity: 'step(0.9, N.z)'}", 0},
      {"shape: sphere, rotate: {keys: {1: [0, 0, 0], 2: [0, 0, 40]}}, material: {opacity: 'step(0.9, N.z)'}", 1},
      {same + ", scale: {keys: {1: [1, 1, 1], 2: [-1, 1, 1]}}", 1},
      {same + ", scale: {keys: {1: [1, 1, 1], 2: [1, 1, -1]}}, material: {double_sided: false}", 0}};
  for (const auto& [object, wanted] : cases) {
    EXPECT_EQ(visibilityIn("- {" + object + "}").channel(0, 32, 24), wanted) << object;
  }
}

TEST(Flow, FollowsAMeshWhoseSubsetsAreRenumbered) {
  Scene scene = emptyStage();
  scene.image.passes = {Pass::kFlow, Pass::kVisibility};
  scene.objects = {cardAt(-1, -1, 1, 1, 0)};
  Scene later = scene;
  later.objects[0].objectToWorld = translation({0.1, 0, 0});
  const auto subdivided = std::make_shared<Mesh>(*scene.objects[0].mesh);
  subdivided->faceSubsets = {1};
  scene.objects[0].mesh = subdivided;
  scene.objects[0].subset = 1;
  scene.next = scene.previous = std::make_shared<const Scene>(later);
  const Rendering found(scene);
  EXPECT_NEAR(found.channel(0, 32, 24), 2, 1e-3);
  EXPECT_EQ(found.channel(2, 32, 24), 1);
}

TEST(Visibility, OfARemeshedSurfaceHoldsOnlyWhereItIsStillThere) {
  for (const auto& [depth, wanted] : {std::pair(0.0F, 1), std::pair(-0.5F, 0), std::pair(0.5F, 0)}) {
    Scene scene = emptyStage();
    scene.image.passes = {Pass::kVisibility};
    scene.objects = {cardAt(-1, -1, 1, 1, 0)};
    Scene later = scene;
    const auto leftHalf = std::make_shared<Mesh>(*scene.objects[0].mesh);
    for (Vec3f& position : leftHalf->rest.positions) {
      position = {std::min(position.x, 0.0F), position.y, position.z + depth};
    }
    leftHalf->cornerVertices = {1, 2, 3, 0};
    later.objects[0].mesh = leftHalf;
    scene.next = scene.previous = std::make_shared<const Scene>(later);
    const Rendering found(scene);
    EXPECT_EQ(found.channel(0, 24, 24), wanted) << depth;
    EXPECT_EQ(found.channel(0, 40, 24), 0) << depth;
  }
}

TEST(Flow, OfARemeshedSurfaceIgnoresWhereItsPositionsAreMeasuredFrom) {
  Scene scene = emptyStage();
  scene.image.passes = {Pass::kFlow, Pass::kVisibility};
  scene.objects = {cardAt(-1, -1, 1, 1, 0)};
  Scene later = scene;
  later.objects = {cardAt(-4, -1, -2, 1, 0)};
  later.objects[0].origin = {3, 0, 0};
  later.objects[0].objectToWorld = translation(later.objects[0].origin);
  const auto renumbered = std::make_shared<Mesh>(*later.objects[0].mesh);
  renumbered->cornerVertices = {1, 2, 3, 0};
  later.objects[0].mesh = renumbered;
  scene.next = scene.previous = std::make_shared<const Scene>(later);
  const Rendering found(scene);
  EXPECT_NEAR(found.channel(0, 24, 24), 0, 1e-3);
  EXPECT_EQ(found.channel(2, 24, 24), 1);
}

TEST(Normals, NeverPointIntoABallAtItsOutline) {
  const Rendering found(
      sceneFrom("image: {resolution: [200, 200], passes: [normal, position]}\n"
                "objects: [{shape: sphere, shading_rate: 100}]"));
  for (size_t i = 0; i < found.pixels.size(); ++i) {
    const Vec3f normal(found.planes[0][i], found.planes[1][i], found.planes[2][i]);
    const Vec3f position(found.planes[3][i], found.planes[4][i], found.planes[5][i]);
    if (normal == Vec3f(0)) continue;
    ASSERT_GT(normal.dot(position), 0.9);
    ASSERT_LE(normal.dot(position - Vec3f(0, 0, 5)), 1e-5);
  }
}

TEST(Visibility, EndsWhenTheEyeOnlyJustCrossesASheet) {
  const Rendering found(
      sceneFrom("image: {resolution: [32, 32], passes: [visibility]}\nobjects: [{shape: plane}]\n"
                "camera: {position: {keys: {1: [0, 2, 6], 2: [0, -0.02, 6]}}, look_at: [0, 0, 0]}"));
  EXPECT_EQ(found.channel(0, 16, 16), 0);
}

TEST(Visibility, LeavesLitWarpedQuadsVisible) {
  Scene scene = emptyStage();
  scene.image.passes = {Pass::kVisibility};
  scene.lights = {Light{}};
  const std::shared_ptr<Mesh> sheet = sheetMesh(10);
  Random random(2);
  for (Vec3f& position : sheet->rest.positions) position.z = random.between(-0.3F, 0.3F);
  scene.objects = {objectOf(sheet, Subdivision::kNone, whiteMatte())};
  scene.next = scene.previous = std::make_shared<const Scene>(scene);
  EXPECT_EQ(std::ranges::count(Rendering(scene).planes[0], 0.0F), 0);
}

TEST(CoincidentFaces, ThatAreJustApartKeepTheirOrderUnderDefocus) {
  const Rendering found(sceneFrom(R"(image: {resolution: [200, 200]}
camera: {position: [0, 2, 2], look_at: [0, 0, 0], aperture_radius: 0.2, focus_distance: 2}
lights: [{type: ambient}]
objects:
  - {shape: plane, scale: 30, material: {base_color: [1, 0, 0], specular: 0}}
  - {shape: plane, scale: 20, translate: [0, 0.003, 0], material: {base_color: [0, 1, 0], specular: 0}})"));
  EXPECT_EQ(std::ranges::count_if(found.pixels, [](const Rgba& pixel) { return pixel.r > 0; }), 0);
}

TEST(Visibility, OfATurningBallEndsAtItsOutline) {
  Scene scene = sceneFrom(
      "image: {resolution: [96, 96], passes: [position, visibility]}\ncamera: {position: [0, 0, 3], look_at: [0, 0, "
      "0], "
      "fov: 42}\nobjects: [{shape: sphere, rotate: {keys: {1: [0, 0, 0], 2: [0, 40, 0]}}}]");
  const Rendering found(scene);
  const Mat4d turn = Mat4d().setAxisAngle(Vec3d(0, 1, 0), 40 * std::numbers::pi / 180);
  int hidden = 0;
  for (size_t i = 0; i < found.pixels.size(); ++i) {
    const Vec3d later = Vec3d(found.planes[0][i], found.planes[1][i], found.planes[2][i]) * turn;
    const double facing = later.dot((Vec3d(0, 0, 3) - later).normalized());
    if (std::abs(facing) < 0.07) continue;
    ASSERT_EQ(found.planes[3][i], facing > 0 ? 1 : 0) << facing;
    hidden += int(facing < 0);
  }
  EXPECT_GT(hidden, 100);
}

TEST(Cryptomatte, GivesEachObjectItsPartBehindAnyNumberOfLayers) {
  constexpr int kLayers = 200;
  constexpr float kOpacity = 0.01F;
  Scene scene = emptyStage(4, 4);
  scene.image.passes = {Pass::kCryptomatte};
  const auto veil = std::make_shared<Material>(Material{.opacity = kOpacity});
  for (int i = 0; i < kLayers; ++i) scene.objects.push_back(cardAt(-9, -9, 9, 9, -0.01 * i, veil));
  Object& thick = scene.objects[150];
  thick.name = "thick";
  thick.material = std::make_shared<Material>(Material{.opacity = 0.2});
  const Rendering found(scene);
  EXPECT_EQ(found.channel(0, 2, 2), cryptomatteId("thick"));
  EXPECT_NEAR(found.channel(1, 2, 2), 0.2 * std::pow(1 - kOpacity, 150), 0.01);
  EXPECT_NEAR(found.channel(3, 2, 2), kOpacity, 1e-5);
}

TEST(Layers, ShowABrightHighlightThroughManyOfThem) {
  const std::string chrome =
      "image: {resolution: [9, 9], samples: 4}\ncamera: {position: [0, 0, 50], look_at: [0, 0, 0], fov: 0.1}\n"
      "lights: [{type: distant, direction: [0, 0, -1], intensity: 3, shadows: false}]\n"
      "render: {bounces: 0}\nobjects:\n- {shape: plane, rotate: [90, 0, 0], material: {metallic: 1, roughness: "
      "0.06}}\n";
  std::string veils;
  for (int i = 1; i <= 16; ++i) {
    veils += "- {shape: plane, rotate: [90, 0, 0], translate: [0, 0, " + std::to_string(i) +
             "], material: {base_color: 0, specular: 0, opacity: 0.5}}\n";
  }
  const float bare = Rendering(sceneFrom(chrome)).at(4, 4).g;
  ASSERT_GT(bare, 1000);
  EXPECT_NEAR(Rendering(sceneFrom(chrome + veils)).at(4, 4).g * (1 << 16) / bare, 1, 1e-3);
}

TEST(OrthographicPositions, LieOnASteepFace) {
  const Rendering found(sceneFrom(R"(image: {resolution: [48, 48], passes: [position, id]}
camera: {position: [0, 1, 8], look_at: [0, 0, 0], orthographic_height: 3}
objects: [{shape: plane, scale: 6, material: {specular: 0}}])"));
  EXPECT_GT(std::ranges::count(found.planes[3], 1.0F), 500);
  for (const float height : found.planes[1]) ASSERT_NEAR(height, 0, 2e-5);
}

TEST(Ids, OfPlacesKeepClearOfThoseThatAreGiven) {
  std::vector<uint32_t> ids;
  const Scene scene = sceneFrom("objects: [{shape: cube, id: 2}, {shape: cube}, {shape: cube}, {shape: cube, id: 5}]");
  for (const Object& object : scene.objects) ids.push_back(object.id);
  EXPECT_EQ(ids, (std::vector<uint32_t>{2, 6, 3, 5}));
}

TEST(MatteNames, DifferEvenFromNamesThatLookNumbered) {
  std::vector<Object> objects(4);
  objects[0].name = objects[1].name = objects[3].name = "wheel";
  objects[2].name = "wheel#2";
  EXPECT_EQ(matteNames(objects), (std::vector<std::string>{"wheel", "wheel#3", "wheel#2", "wheel#4"}));
}

}  // namespace
}  // namespace olema
