// No scene puts a NaN or an infinity in a pixel. These look in memory, since the file writers would hide one.
#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"

namespace olema {
namespace {

bool isAllFinite(const Rendering& picture) {
  return std::ranges::all_of(picture.pixels, [](const Rgba& p) { return std::isfinite(p.r + p.g + p.b + p.a); });
}

TEST(FinitePixels, FromHugeNearAndFastThings) {
  for (const std::string object : {"shape: plane, scale: 1e5, translate: [0, -1, 0]", "shape: sphere, scale: 1e4",
                                   "shape: cube, scale: [1e3, 0.1, 0.1]", "shape: torus, scale: 5",
                                   "shape: sphere, translate: {keys: {0: [-1e5, 0, 0], 2: [1e5, 0, 0]}}"}) {
    EXPECT_TRUE(
        isAllFinite(Rendering(sceneFrom("image: {resolution: [48, 32], samples: 1}\n"
                                        "lights: [{type: distant}, {type: ambient}]\nobjects: [{" +
                                        object + "}]"))))
        << object;
  }
}

TEST(FinitePixels, FromAShadersNanWhichChangesNoOtherObject) {
  const auto rightHalfWith = [](const std::string& material) {
    Rendering picture(sceneFrom(R"(
image: {resolution: [64, 32], samples: 4}
lights: [{type: point, position: [0, 0, 4], intensity: 20, shadows: false}]
objects:
  - {shape: sphere, translate: [2, 0, 0]}
  - {shape: sphere, translate: [-2, 0, 0], material: )" +
                                material + "}"));
    EXPECT_TRUE(isAllFinite(picture)) << material;
    for (int y = 0; y < 32; ++y) std::fill_n(&picture.at(0, y), 32, Rgba{});
    return picture.pixels;
  };
  const std::vector<Rgba> wanted = rightHalfWith("{}");
  for (const std::string key : {"base_color", "emission", "roughness", "opacity", "normal", "displacement"}) {
    for (const char* value : {": 0.1 * sqrt(Po.y)}", ": 0.1 / floor(abs(Po.y))}"}) {
      if (key == "displacement" && value[6] == '/') continue;  // It has no bound, and is refused.
      const bool isUnchanged = rightHalfWith("{" + key + value) == wanted;
      EXPECT_TRUE(isUnchanged || key == "emission") << key << value;  // It lights the other ball.
    }
  }
}

}  // namespace
}  // namespace olema
