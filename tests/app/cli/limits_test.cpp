// Extreme scenes end soon, with a picture or with the key that is to blame.
#include "tests/app/cli/command_test.h"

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
  EXPECT_THAT(renderObject("shape: sphere, material: {displacement: 1e6 * sign(noise(Po * 1000))}", 2),
              AllOf(StartsWith("scene.yaml:1:"), HasSubstr("objects.it.material.displacement"), HasSubstr("limit")));
  EXPECT_FALSE(std::filesystem::exists("out.exr"));
}

TEST_F(Limits, AFaceOrAVertexWhoseCostGrowsWithItsSquareIsRefusedOnlyIfSubdivided) {
  std::string disc = ring(513) + "f", fan = ring(2050);
  for (int i = 2; i <= 514; ++i) disc += " " + std::to_string(i);
  for (int i = 2; i <= 2050; ++i) fan += "f 1 " + std::to_string(i) + " " + std::to_string(i + 1) + "\n";
  for (const auto& [mesh, cause] : {std::pair{disc, "a face has 513 corners"}, {fan, "2049 faces meet"}}) {
    putFile("a.obj", mesh);
    EXPECT_THAT(renderObject("mesh: a.obj, subdivision: catmull_clark", 2),
                AllOf(HasSubstr("objects.it.mesh"), HasSubstr(cause)));
    EXPECT_EQ(renderObject("mesh: a.obj, subdivision: none, material: {emission: 1}", 0), "");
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
