#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "app/library/engine.h"

namespace olema {
namespace {

nlohmann::json annotationsOf(const std::string& objects, const std::string& image = "") {
  Engine engine(2);
  const auto scene = engine.open(SceneSource::fromText("image: {resolution: [300, 100], " + image +
                                                       "}\ncamera: {orthographic_height: 10}\nobjects:\n" + objects));
  return nlohmann::json::parse(engine.annotate(*scene, scene->sharpAt(1)))["objects"];
}

TEST(Annotations, CountWhatIsSeenAndWhatIsHiddenWithChildrenInTheirParents) {
  const nlohmann::json objects = annotationsOf(
      "- {name: pair, children: [{shape: cube, translate: [-12, 0, 0]}, {shape: cube, fit: 4, id: 9}]}\n"
      "- {shape: cube, scale: [1, 9, 0.1], translate: [2, 0, 3]}\n- {shape: cube, translate: [0, 50, 0]}\n");
  EXPECT_EQ(objects[0]["ids"], nlohmann::json({2, 9}));
  EXPECT_EQ(objects[0]["box"], nlohmann::json({20, 30, 160, 70}));
  EXPECT_EQ(objects[0]["pixels"], 400 + 1200);
  EXPECT_EQ(objects[2]["name"], "pair/1");
  EXPECT_EQ(objects[2]["matrix"][0][0], 2);
  EXPECT_EQ(objects[2]["full_box"], nlohmann::json({130, 30, 170, 70}));
  EXPECT_EQ(objects[2]["full_pixels"], 1600);
  EXPECT_EQ(objects[3]["full_pixels"], 2000);
  EXPECT_TRUE(objects[4]["full_box"].is_null());
}

TEST(Annotations, SeeWhatIsAsOpaqueAsTheSceneAsks) {
  const std::string veil = "- {shape: cube, material: {opacity: 0.3}}\n";
  EXPECT_EQ(annotationsOf(veil)[0]["pixels"], 0);
  EXPECT_EQ(annotationsOf(veil, "pass_opacity: 0.2")[0]["pixels"], 400);
}

}  // namespace
}  // namespace olema
