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
