// `olema render` on one frame, end to end.
#include <nlohmann/json.hpp>

#include "app/image/write/png_file.h"
#include "core/simd/simd_target.h"
#include "tests/app/cli/command_test.h"
#include "tests/support/picture.h"

namespace olema {
namespace {

using testing::HasSubstr;

class RenderCommand : public CommandTest {
 protected:
  static Picture picture(const Words& flags = {}) {
    render("out.exr", flags + Words{"--set", "image.pixel_type=float"});
    return readExr("out.exr");
  }

  static nlohmann::json statsOf(const Words& command) {
    run(command + Words{"--stats", "stats.json"});
    return nlohmann::json::parse(contentsOf("stats.json")).at("frames");
  }
};

TEST_F(RenderCommand, HelpAndVersionGoToStandardOutput) {
  EXPECT_THAT(run({OLEMA_PROGRAM, "--version"}).output, testing::MatchesRegex("olema [0-9.]+\n"));
  EXPECT_THAT(run({OLEMA_PROGRAM, "--help"}).output, HasSubstr("farm"));
  EXPECT_THAT(run({OLEMA_PROGRAM, "render", "--help"}).output, HasSubstr("--keep-stale"));
  EXPECT_THAT(run({OLEMA_PROGRAM}, 2).errors, HasSubstr("render"));
  EXPECT_THAT(run({OLEMA_PROGRAM, "rendre"}, 2).errors, HasSubstr("did you mean 'render'"));
}

TEST_F(RenderCommand, ShowsTheSceneAndSaysOneLineUnlessQuiet) {
  EXPECT_THAT(render("new/folder/out.exr"), testing::MatchesRegex("frame 1: new/folder/out.exr, [0-9.]+ s\n"));
  const Picture found = readExr("new/folder/out.exr");
  EXPECT_EQ(found.at(40, 28).a, 1);
  EXPECT_GT(found.at(40, 28).r, 0.2);
  EXPECT_EQ(found.at(0, 0).a, 0);
  EXPECT_EQ(render("out.png", {"--quiet"}), "");
  EXPECT_NE(readPngFingerprint("out.png"), std::nullopt);
}

TEST_F(RenderCommand, PixelsAreTheSameForAnyThreadCount) {
  const Words large{"--resolution", "320x200"};
  const Picture wanted = picture(large + Words{"--threads", "1"});
  for (const char* threads : {"2", "7"}) EXPECT_TRUE(picture(large + Words{"--threads", threads}) == wanted) << threads;
}

TEST_F(RenderCommand, ACropIsExactlyPartOfTheWholePicture) {
  EXPECT_TRUE(picture({"--set", "image.crop=[13, 9, 71, 50]"}) == picture().cropped({13, 9, 71, 50}));
}

TEST_F(RenderCommand, OnlyAnExrTakesPassesOrDeepPixels) {
  for (const std::string key : {"image.passes", "image.deep"}) {
    const Words flags{"--set", key + (key == "image.deep" ? "=true" : "=[id]")};
    for (const char* output : {"new/out.png", "new/out.mp4"}) EXPECT_THAT(render(output, flags, 2), HasSubstr(key));
  }
  EXPECT_FALSE(std::filesystem::exists("new"));
}

TEST_F(RenderCommand, TheLastFlagToChangeAKeyWins) {
  const Words flag{"--resolution", "20x10"}, set{"--set", "image.resolution=[8, 6]"};
  EXPECT_EQ(picture(flag + set).window, (Rect{0, 0, 8, 6}));
  EXPECT_EQ(picture(set + flag).window, (Rect{0, 0, 20, 10}));
}

TEST_F(RenderCommand, StatsTellWhatWasAskedForAndWhatWasDone) {
  const std::string simd = availableSimdTargets().back();
  const nlohmann::json frames = statsOf(
      renderCommand("a.#.exr", {"--frames", "2,010", "--threads", "3", "--simd", simd, "--rasterizer", "nomotion"}));
  ASSERT_EQ(frames.size(), 2);
  const nlohmann::json& frame = frames[1];
  EXPECT_EQ(frame.at("frame"), 10);
  EXPECT_EQ(frame.at("threads"), 3);
  EXPECT_EQ(frame.at("simd"), simd);
  EXPECT_EQ(frame.at("rasterizer"), "nomotion");
  EXPECT_GT(frame.at("seconds").size(), 2);
  EXPECT_GT(frame.at("seconds").at("total"), frame.at("seconds").at("load"));
  for (const char* count :
       {"grids", "micropolygons", "shading_samples", "sample_tests", "sample_hits", "peak_memory_bytes"}) {
    EXPECT_GT(frame.at(count), 0) << count;
  }
}

TEST_F(RenderCommand, FourTimesTheSamplesHitFourTimesAsOften) {
  const auto hits = [](const char* samples) {
    const Words flags{"--samples", samples, "--set", "objects.card.translate=[99, 0, 0]"};
    return statsOf(renderCommand("out.exr", flags)).at(0).at("sample_hits").get<double>();
  };
  EXPECT_NEAR(hits("16") / hits("4"), 4, 0.4);
}

TEST_F(RenderCommand, SlurmsGrantIsTheDefaultThreadCount) {
  const Words command = Words{"env", "SLURM_CPUS_PER_TASK=5"} + renderCommand("out.exr");
  EXPECT_EQ(statsOf(command).at(0).at("threads"), 5);
  EXPECT_EQ(statsOf(command + Words{"--threads", "1"}).at(0).at("threads"), 1);
}

TEST_F(RenderCommand, ABadFlagExitsWithTwoIsNamedAndWritesNothing) {
  const std::vector<Words> mistakes{
      {"--samples", "10"}, {"--resolution", "wide"},          {"--threads", "0"}, {"--simd", "MMX"},
      {"--set", "camera"}, {"--set", "camera.fvo=30"},        {"--frame", "1.5"}, {"--rasterizer", "rays"},
      {"--frames", "9-1"}, {"--frame", "1", "--frames", "2"}, {"--keep-stale"},   {"--colour"}};
  for (const Words& mistake : mistakes) EXPECT_THAT(render("out/a.exr", mistake, 2), HasSubstr(mistake[0]));
  EXPECT_THAT(render("out/a.jpg", {}, 2), HasSubstr(".exr"));
  EXPECT_THAT(render("out/a.exr", {"--frames", "1-2"}, 2), HasSubstr("####"));
  EXPECT_THAT(render("out/a.mp4", {"--resume"}, 2), HasSubstr("--resume"));
  EXPECT_THAT(namesIn("out"), testing::IsEmpty());
}

TEST_F(RenderCommand, AFirstAttemptAtACommandIsToldWhatToType) {
  EXPECT_THAT(run({OLEMA_PROGRAM, "help", "render"}).output, HasSubstr("--keep-stale"));
  EXPECT_THAT(run({OLEMA_PROGRAM, "scene.yaml"}, 2).errors, HasSubstr("olema render SCENE -o"));
  EXPECT_THAT(run({OLEMA_PROGRAM, "render", "scene.yaml", "a.png"}, 2).errors, HasSubstr("'a.png' follows no flag"));
  EXPECT_THAT(render("a.png", {"--sampels", "4"}, 2), HasSubstr("no flag --sampels; did you mean '--samples'?"));
  EXPECT_THAT(render("a.png", {"--frame", "1-3"}, 2), HasSubstr("--frames takes several"));
  EXPECT_THAT(render("a.mp4", {"--set", "animation="}), HasSubstr("the movie has one frame"));
  run({"env", "HOME=home", OLEMA_PROGRAM, "render", "scene.yaml", "--output=~/a.png"});
  EXPECT_THAT(namesIn("home"), testing::ElementsAre("a.png"));
}

TEST_F(RenderCommand, NeverReplacesAFileThatTheSceneReads) {
  render("wood.png");
  const std::string picture = contentsOf("wood.png");
  const std::string scene =
      R"json({"objects": [{"shape": "cube", "material": {"emission": "texture('wood.png', uv)"}}]})json";
  putFile("scene.json", scene);
  for (const Words& flags : {Words{"-o", "./wood.png"}, Words{"-o", "a.png", "--stats", "scene.json"},
                             Words{"-o", "a.png", "--stats", "wood.png"}}) {
    run(Words{OLEMA_PROGRAM, "render", "scene.json"} + flags, 2);
  }
  EXPECT_TRUE(contentsOf("wood.png") == picture);
  EXPECT_EQ(contentsOf("scene.json"), scene);
}

TEST_F(RenderCommand, AMistakeInTheSceneExitsWithTwoAndSaysWhere) {
  for (const std::string mistake : {"scael: 2", "material: {displacement: nosie(Po)}"}) {
    putFile("scene.yaml", "objects:\n  - shape: sphere\n    " + mistake + "\n");
    EXPECT_THAT(render("out/a.exr", {}, 2), testing::StartsWith("scene.yaml:3:"));
  }
  EXPECT_THAT(namesIn("out"), testing::IsEmpty());
}

TEST_F(RenderCommand, NoFrameOfASequenceReplacesATexture) {
  render("tex.3.png");
  const std::string texture = contentsOf("tex.3.png");
  const Words textured{"--set", R"yaml(objects.ball.material={emission: "texture('tex.3.png', uv)"})yaml"};
  std::filesystem::create_directory_symlink(".", "here");
  std::filesystem::create_hard_link("tex.3.png", "same-tex.3.png");
  for (const char* output : {"tex.#.png", "here/tex.%d.png", "same-tex.#.png"}) {
    EXPECT_THAT(render(output, textured, 2), HasSubstr("tex.3.png', which would be lost"));
  }
  EXPECT_FALSE(std::filesystem::exists("tex.1.png"));
  render("tex.#.png", textured + Words{"--frames", "1,4"});
  EXPECT_TRUE(contentsOf("tex.3.png") == texture);
}

TEST_F(RenderCommand, AFailedWriteExitsWithOneAndKeepsTheOldFile) {
  for (const std::string name : {"a.exr", "a.png", "a.mp4"}) {
    const std::string path = std::filesystem::path(name + "-folder") / name;
    render(path);
    const std::string old = contentsOf(path);
    for (const size_t room : {size_t(500), old.size() - 1}) {
      const Words limit{"prlimit", "--fsize=" + std::to_string(room)};
      EXPECT_THAT(run(limit + renderCommand(path, {"--quiet"}), 1).errors, HasSubstr("cannot write " + path));
      EXPECT_TRUE(contentsOf(path) == old);
      EXPECT_THAT(namesIn(name + "-folder"), testing::ElementsAre(name));
    }
  }
}

TEST_F(RenderCommand, ATerminalGetsABarInsteadOfLines) {
  const std::string said = run({"env", "TERM=xterm", std::string("OLEMA=") + OLEMA_PROGRAM, "script", "--quiet",
                                "--return", "--command", R"("$OLEMA" render scene.yaml -o a.%d.exr)", "/dev/null"})
                               .output;
  EXPECT_THAT(said, testing::ContainsRegex(R"(\[=* *\] +[0-9]+%  0 of 4 frames)"));
  EXPECT_THAT(said, HasSubstr("wrote a.%d.exr, 4 frames,"));
  EXPECT_THAT(said, testing::Not(HasSubstr("frame 1:")));
}

}  // namespace
}  // namespace olema
