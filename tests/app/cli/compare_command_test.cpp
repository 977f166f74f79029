// `olema compare`, run as a user runs it.
#include <nlohmann/json.hpp>

#include "tests/app/cli/command_test.h"

namespace olema {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

class CompareCommand : public CommandTest {
 protected:
  static inline const Words kSmall{"--resolution", "36x24"};

  static ProcessResult compare(const Words& flags, int wantedStatus = 0) {
    return run(Words{OLEMA_PROGRAM, "compare", "scene.yaml", "-o", "report", "--runs", "1"} + kSmall + flags,
               wantedStatus);
  }
  static json figures() { return json::parse(contentsOf("report/compare.json")); }
  static std::string imageOf(const json& result) { return contentsOf("report/" + result["image"].get<std::string>()); }
};

TEST_F(CompareCommand, MakesTheFilesThatRenderMakesWithEveryRasterizer) {
  const std::string table = compare({"--frame", "2"}).output;
  const json results = figures()["results"];
  ASSERT_EQ(results.size(), 4);
  for (const json& result : results) {
    const std::string mode = result["mode"];
    render("own.exr", kSmall + Words{"--frame", "2", "--rasterizer", mode});
    EXPECT_TRUE(imageOf(result) == contentsOf("own.exr")) << mode;
    EXPECT_THAT(table, HasSubstr(mode));
    EXPECT_EQ(result.contains("choice_map"), mode == "auto");
  }
}

TEST_F(CompareCommand, TheReferenceIsBlurredWhateverRasterizerTheSceneNames) {
  const auto referenceWith = [](const std::string& rasterizer) {
    compare({"--set", "render.rasterizer=" + rasterizer, "--modes", "interval", "--samples", "1"});
    return contentsOf("report/reference.0001.exr");
  };
  EXPECT_TRUE(referenceWith("nomotion") == referenceWith("auto"));
}

TEST_F(CompareCommand, ReplacesNoFileThatTheSceneOrAModeNames) {
  render("wood.png");
  std::filesystem::create_directory("report");
  for (const std::string name :
       {"report/reference.0001.png", "report/auto.0001.heat_map.png", "report/auto.0001.exr"}) {
    std::filesystem::copy_file("wood.png", name);
    const std::string material = "{emission: \"texture('" + name + "', uv)\"}";
    for (const Words& flags : {Words{"--modes", "auto", "--set", "materials.unused=" + material},
                               Words{"--modes", "auto,interval:objects.ball.material=" + material}}) {
      EXPECT_THAT(compare(flags, 2).errors, HasSubstr("would be lost")) << name;
    }
    EXPECT_TRUE(contentsOf(name) == contentsOf("wood.png"));
  }
  std::filesystem::copy_file("scene.yaml", "compare.json");
  run({OLEMA_PROGRAM, "compare", "compare.json", "-o", "."}, 2);
  EXPECT_EQ(contentsOf("compare.json"), contentsOf("scene.yaml"));
}

TEST_F(CompareCommand, LeavesAPageThatIsNotItsOwn) {
  std::filesystem::create_directory("report");
  putFile("report/index.html", "mine");
  EXPECT_THAT(compare({}, 2).errors, HasSubstr("index.html"));
  EXPECT_EQ(contentsOf("report/index.html"), "mine");
  EXPECT_THAT(namesIn("report"), testing::ElementsAre("index.html"));
}

TEST_F(CompareCommand, AppliesAModesSettingsAfterTheFlags) {
  compare({"--set", "render.interleave.tile=1", "--modes", "interleave:tile=4:interpolation=flat"});
  render("own.exr", kSmall + Words{"--set", "render.interleave.tile=4", "--rasterizer", "interleave", "--set",
                                   "render.interpolation=flat"});
  EXPECT_TRUE(imageOf(figures()["results"][0]) == contentsOf("own.exr"));
}

TEST_F(CompareCommand, SamplingModesKeepTheScenesRasterizer) {
  const Words interval{"--set", "render.rasterizer=interval"};
  compare(interval + Words{"--modes", "decoupled,decoupled:shading_cache.size=4,adaptive"});
  const json results = figures()["results"];
  render("own.exr", kSmall + interval + Words{"--set", "render.shading=decoupled"});
  EXPECT_TRUE(imageOf(results[0]) == contentsOf("own.exr"));
  EXPECT_EQ(results[1]["rmse"], results[0]["rmse"]);
  EXPECT_GT(results[1]["shading_samples"], results[0]["shading_samples"]);
  for (const json& result : results) {
    EXPECT_EQ(result["important_pixels"] > 0, result["mode"] == "adaptive");
    EXPECT_EQ(result.contains("importance_map"), result["mode"] == "adaptive");
  }
}

TEST_F(CompareCommand, ShadesTheReferenceAtEverySampleOnlyForModesThatDo) {
  for (const std::string mode : {"supersample", "accumulation", "decoupled"}) {
    compare({"--modes", mode});
    EXPECT_EQ(figures()["references"][0]["shading"], mode == "decoupled" ? "vertex" : "supersample");
  }
}

TEST_F(CompareCommand, KernelsDifferInTheirTestsButNotInTheirError) {
  compare({"--modes", "lockstep,repack,stamp", "--threads", "1"});
  const json results = figures()["results"];
  for (const json& result : results) EXPECT_EQ(result["rmse"], results[0]["rmse"]);
  EXPECT_NE(results[0]["sample_tests"], results[2]["sample_tests"]);
}

TEST_F(CompareCommand, ErrorFallsWithSamplesAndStaysAboveTheReferencesNoise) {
  compare({"--modes", "interval", "--frames", "1,3"});
  const json all = figures();
  ASSERT_EQ(all["results"].size(), 2);
  ASSERT_EQ(all["convergence"].size(), 4);
  double last = 1;
  for (const json& point : all["convergence"]) {
    EXPECT_LT(point["rmse"], last);
    last = point["rmse"];
  }
  EXPECT_GT(all["references"][0]["noise"], 0);
  EXPECT_LT(all["references"][0]["noise"], last);
}

TEST_F(CompareCommand, TakesTheRasterizerFlagAsItsOnlyMode) {
  compare({"--rasterizer", "interleave"});
  EXPECT_EQ(figures()["results"].size(), 1);
  EXPECT_EQ(figures()["results"][0]["mode"], "interleave");
  EXPECT_THAT(compare({"--rasterizer", "auto", "--modes", "interval"}, 2).errors, HasSubstr("--rasterizer"));
}

TEST_F(CompareCommand, KeepsMarkupInNamesOutOfThePage) {
  compare({"--modes", "nomotion", "--set", "objects.ball.name='</script><blink>'"});
  EXPECT_EQ(figures()["objects"][0], "</script><blink>");
  EXPECT_THAT(contentsOf("report/index.html"), Not(HasSubstr("<blink")));
}

TEST_F(CompareCommand, SaysWhatIsWrongWithAModeAndWritesNothing) {
  for (const auto& [modes, message] :
       std::vector<std::pair<std::string, std::string>>{{"intervall", "did you mean 'interval'"},
                                                        {"auto,auto", "twice"},
                                                        {"auto,", "there is no mode ''"},
                                                        {"auto:tile", "a key and a value"},
                                                        {"auto:tile=99", "render.interleave.tile"},
                                                        {"auto:image.resolution=[8, 8]", "size or crop"}}) {
    EXPECT_THAT(compare({"--modes", modes}, 2).errors, testing::AllOf(HasSubstr("--modes"), HasSubstr(message)));
    EXPECT_THAT(namesIn("report"), testing::IsEmpty());
  }
}

}  // namespace
}  // namespace olema
