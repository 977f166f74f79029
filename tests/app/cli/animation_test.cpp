// `olema render` on sequences and movies, end to end: resuming and interrupting too.
#include <csignal>
#include <thread>

#include "app/image/write/exr_file.h"
#include "app/image/write/exr_fingerprint.h"
#include "tests/app/cli/command_test.h"

namespace olema {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;

class Animation : public CommandTest {
 protected:
  /// Starts a job too long to finish, and signals it once `count` files have appeared in out/. Returns its status.
  static int interrupt(const std::string& output, size_t count, int signal) {
    Process job(renderCommand(output, {"--frames", "1-100000", "--quiet"}));
    for (int tries = 0; tries < 60'000 && namesIn("out").size() < count; ++tries) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    job.signal(signal);
    return job.wait().status;
  }
};

TEST_F(Animation, TheOutputsNameChoosesTheFramesUnlessAFlagDoes) {
  EXPECT_THAT(render("all/a.##.exr"), testing::ContainsRegex(R"(frame 1: all/a.01.exr, .*\(1 of 4 frames, .* left\))"));
  EXPECT_THAT(namesIn("all"), ElementsAre("a.01.exr", "a.02.exr", "a.03.exr", "a.04.exr"));
  render("list/%03d.png", {"--frames", "2-6x2,9"});
  EXPECT_THAT(namesIn("list"), ElementsAre("002.png", "004.png", "006.png", "009.png"));
  render("one/####.exr", {"--frame", "0010"});
  EXPECT_THAT(namesIn("one"), ElementsAre("0010.exr"));
}

TEST_F(Animation, AFrameAloneIsTheSameFileAsInItsSequence) {
  render("a.#.exr", {"--threads", "3"});
  render("first.exr");
  render("third.exr", {"--frame", "3"});
  EXPECT_TRUE(contentsOf("first.exr") == contentsOf("a.1.exr"));
  EXPECT_TRUE(contentsOf("third.exr") == contentsOf("a.3.exr"));
  EXPECT_FALSE(contentsOf("first.exr") == contentsOf("third.exr"));
}

TEST_F(Animation, ResumeMakesOnlyWhatIsMissingCutShortOrStale) {
  for (const std::string type : {".exr", ".png"}) {
    render("#" + type);
    const std::vector wanted{contentsOf("2" + type), contentsOf("3" + type), contentsOf("4" + type)};
    const auto longAgo = fs::last_write_time("1" + type) - std::chrono::hours(1);
    fs::last_write_time("1" + type, longAgo);
    fs::remove("2" + type);
    fs::resize_file("3" + type, wanted[1].size() - 5);
    fs::copy_file("1" + type, "4" + type, fs::copy_options::overwrite_existing);

    EXPECT_THAT(render("#" + type, {"--resume"}), HasSubstr("1 missing, 1 cut short, 1 stale, 1 up to date"));
    EXPECT_TRUE(fs::last_write_time("1" + type) == longAgo);
    EXPECT_TRUE((std::vector{contentsOf("2" + type), contentsOf("3" + type), contentsOf("4" + type)}) == wanted);
  }
}

TEST_F(Animation, AFrameGoesStaleWithItsSettingsOrAssetsButNotItsThreads) {
  render("#.exr");
  const std::string first = contentsOf("1.exr");
  EXPECT_THAT(render("#.exr", {"--resume", "--threads", "3"}), HasSubstr("4 up to date"));
  EXPECT_THAT(render("#.exr", {"--resume", "--keep-stale", "--samples", "1"}), HasSubstr("4 stale but kept"));
  EXPECT_TRUE(contentsOf("1.exr") == first);
  putFile("card.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  EXPECT_THAT(render("#.exr", {"--resume"}), HasSubstr("4 stale,"));
  EXPECT_FALSE(contentsOf("1.exr") == first);
}

TEST_F(Animation, AFrameGoesStaleWithTheBuildButNotWithWhereTheProgramLies) {
  render("#.png");
  const auto resumeWith = [](const std::string& program) {
    putFile("other", program);
    fs::permissions("other", fs::perms::owner_all);
    return run({"./other", "render", "scene.yaml", "-o", "#.png", "--resume"}).errors;
  };
  std::string program = contentsOf(OLEMA_PROGRAM);
  EXPECT_THAT(resumeWith(program), HasSubstr("4 up to date"));
  const std::string buildIdNote("\x14\0\0\0\x03\0\0\0GNU\0", 12);
  program.at(program.find(buildIdNote) + buildIdNote.size()) ^= 1;
  EXPECT_THAT(resumeWith(program), HasSubstr("4 stale"));
}

TEST_F(Animation, ResumingWithNothingToRenderKeepsTheStatistics) {
  const Words flags{"--resume", "--stats", "stats.json"};
  render("#.png", flags);
  const std::string first = contentsOf("stats.json");
  render("#.png", flags);
  EXPECT_EQ(contentsOf("stats.json"), first);
  EXPECT_THAT(first, HasSubstr("\"frame\": 4"));
}

TEST_F(Animation, ASignalLeavesOnlyWholeFrames) {
  for (const int signal : {SIGINT, SIGTERM, SIGKILL}) {
    fs::remove_all("out");
    EXPECT_EQ(interrupt("out/####.exr", 10, signal), 128 + signal);
    for (const std::string& name : namesIn("out")) {
      if (signal == SIGKILL && name.starts_with('.')) continue;  // Nothing can tidy up after that one.
      EXPECT_THAT(name, testing::MatchesRegex("[0-9]+.exr"));
      EXPECT_NE(readExrFingerprint("out/" + name), std::nullopt) << name;
    }
  }
}

TEST_F(Animation, ASignalLeavesNoPartOfAMovie) {
  EXPECT_EQ(interrupt("out/a.mp4", 1, SIGTERM), 128 + SIGTERM);
  EXPECT_THAT(namesIn("out"), testing::IsEmpty());
}

TEST_F(Animation, TwoJobsWritingTheSameFramesDoNotHarmEachOther) {
  const Words frames{"--frames", "1-20"};
  Process other(renderCommand("both/#.exr", frames));
  render("both/#.exr", frames);
  EXPECT_EQ(other.wait().status, 0);
  render("alone/#.exr", frames);
  EXPECT_EQ(namesIn("both"), namesIn("alone"));
  for (const std::string& name : namesIn("alone")) {
    EXPECT_TRUE(contentsOf("both/" + name) == contentsOf("alone/" + name));
  }
}

TEST_F(Animation, AMovieHasTheScenesFramesAndRateWhateverItIsCalled) {
  const std::string path = kAwkwardName + "/" + kAwkwardName + ".mp4";
  render(path, {"--set", "animation.fps=30"});
  const Words probe{"ffprobe", "-count_frames", "-show_entries", "stream=nb_read_frames,r_frame_rate",
                    "-of",     "csv=p=0"};
  EXPECT_EQ(run(probe + Words{"file:" + path}).output, "30/1,4\n");
  EXPECT_THAT(namesIn("."), ElementsAre(kAwkwardName, "card.obj", "scene.yaml"));
}

TEST_F(Animation, AMissingFfmpegIsReportedBeforeAnyFrame) {
  EXPECT_THAT(run(Words{"env", "PATH=."} + renderCommand("out/a.mp4"), 1).errors,
              testing::StartsWith("olema: a movie needs the ffmpeg program"));
  EXPECT_THAT(namesIn("out"), testing::IsEmpty());
}

}  // namespace
}  // namespace olema
