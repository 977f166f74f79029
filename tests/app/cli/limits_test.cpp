// Extreme scenes end soon, with a picture or with the key that is to blame.
#include "tests/app/cli/command_test.h"
#include "tests/support/picture.h"

namespace olema {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

class Limits : public CommandTest {
 protected:
  static std::string renderObject(const std::string& object, int wantedStatus, const std::string& more = "") {
    putFile("scene.yaml", "objects: [{name: it, " + object + "}]\nimage: {resolution: [48, 32], samples: 1}\n" + more);
    return render("out.exr", {"--quiet"}, wantedStatus);
  }

  /// Points on a circle, after one at its centre.
  static std::string ring(int count) {
    std::string text = "v 0 0 0\n";
    for (int i = 0; i < count; ++i) {
      const double angle = radians(360.0 * i / count);
      text += "v " + std::to_string(std::cos(angle)) + " " + std::to_string(std::sin(angle)) + " 0\n";
    }
    return text;
  }
};

TEST_F(Limits, AnObjectThatWouldTakeForEverIsRefusedByItsKey) {
  EXPECT_THAT(renderObject("shape: sphere, material: {displacement: 1e6 * noise(Po * 1000)}", 2),
              AllOf(StartsWith("scene.yaml:1:"), HasSubstr("objects.it.material.displacement"), HasSubstr("limit")));
  EXPECT_FALSE(std::filesystem::exists("out.exr"));
}

TEST_F(Limits, HugeNearAndFastThingsRender) {
  for (const char* object : {"shape: plane, scale: 1e5, translate: [0, -1, 0]", "shape: sphere, scale: 1e4",
                             "shape: cube, scale: [1e3, 0.1, 0.1]", "shape: torus, scale: 5",
                             "shape: sphere, translate: {keys: {0: [-1e5, 0, 0], 2: [1e5, 0, 0]}}"}) {
    renderObject(object, 0, "lights: [{type: distant}, {type: ambient}]");
    for (const Rgba& pixel : readExr("out.exr").pixels) ASSERT_TRUE(std::isfinite(pixel.r + pixel.a)) << object;
  }
}

TEST_F(Limits, AFaceOrAVertexWhoseCostGrowsWithItsSquareIsRefusedOnlyIfSubdivided) {
  std::string disc = ring(513) + "f", fan = ring(2050);
  for (int i = 2; i <= 514; ++i) disc += " " + std::to_string(i);
  for (int i = 2; i <= 2050; ++i) fan += "f 1 " + std::to_string(i) + " " + std::to_string(i + 1) + "\n";
  for (const auto& [mesh, cause] : {std::pair{disc, "a face has 513 corners"}, {fan, "2049 faces meet"}}) {
    putFile("a.obj", mesh);
    EXPECT_THAT(renderObject("mesh: a.obj", 2), AllOf(HasSubstr("objects.it.mesh"), HasSubstr(cause)));
    EXPECT_EQ(renderObject("mesh: a.obj, subdivision: none, material: {emission: 1}", 0), "");
  }
}

TEST_F(Limits, AShadersNanChangesNoPixelOfAnotherObject) {
  const auto rightHalfWith = [](const std::string& material) {
    putFile("scene.yaml", R"(
image: {resolution: [64, 32], samples: 4, pixel_type: float}
lights: [{type: point, position: [0, 0, 4], intensity: 20, shadows: false}]
objects:
  - {shape: sphere, translate: [2, 0, 0]}
  - {shape: sphere, translate: [-2, 0, 0], material: )" +
                              material + "}");
    render("out.exr");
    const Picture picture = readExr("out.exr");
    for (const Rgba& pixel : picture.pixels) EXPECT_TRUE(std::isfinite(pixel.r + pixel.g + pixel.b + pixel.a));
    return picture.cropped({32, 0, 64, 32});
  };
  const Picture wanted = rightHalfWith("{}");
  for (const std::string key : {"base_color", "emission", "roughness", "opacity", "normal", "displacement"}) {
    EXPECT_TRUE(rightHalfWith("{" + key + ": 0.1 * sqrt(Po.y)}") == wanted) << key;
  }
}

TEST_F(Limits, LackOfMemoryExitsWithOneAndKeepsTheOldFile) {
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
  GTEST_SKIP() << "the sanitizer itself cannot start under a limit on addresses";
#endif
#endif
  render("out/a.exr");
  const std::string old = contentsOf("out/a.exr");
  const Words huge{"--resolution", "65536x4096", "--set", "image.pixel_type=float", "--threads", "2"};
  EXPECT_THAT(run(Words{"prlimit", "--as=200000000"} + renderCommand("out/a.exr", huge), 1).errors,
              HasSubstr("out of memory"));
  EXPECT_TRUE(contentsOf("out/a.exr") == old);
  EXPECT_THAT(namesIn("out"), testing::ElementsAre("a.exr"));
}

}  // namespace
}  // namespace olema
