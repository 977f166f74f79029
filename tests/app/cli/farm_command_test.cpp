// `olema farm`, end to end, with scripts standing in for Slurm. slurm_test.sh tries the real thing.
#include "tests/app/cli/command_test.h"

namespace olema {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;

class FarmCommand : public CommandTest {
 protected:
  FarmCommand() {
    fs::create_directory("bin");
    fake("sbatch", R"(printf '%s\n' "$@" > arguments; for script; do :; done; cp "$script" job.sh; echo 77)");
    fake("squeue", "exit 0");
    fake("scontrol", "exit 1");
  }

  static void fake(const std::string& program, const std::string& body) {
    putFile("bin/" + program, "#!/bin/sh\n" + body + "\n");
    fs::permissions("bin/" + program, fs::perms::owner_all);
  }

  static ProcessResult farm(const std::string& output, const Words& flags, int wantedStatus = 0) {
    const std::string path = "PATH=" + fs::absolute("bin").string() + ":/usr/bin:/bin";
    return run(Words{"env", path, "SQUEUE_PARTITION=other", OLEMA_PROGRAM, "farm", "scene.yaml", "-o", output} + flags,
               wantedStatus);
  }

  static std::string runTask(int task) {
    const std::string index = "SLURM_ARRAY_TASK_ID=" + std::to_string(task);
    return run({"env", "--chdir=bin", index, "sh", "../job.sh"}).errors;
  }
};

TEST_F(FarmCommand, ADryRunPrintsAWorkingScriptAndDoesNothingElse) {
  const std::string script = farm("out/#.exr", {"--dry-run", "--frames", "1001-1009x2", "--chunk", "3"}).output;
  EXPECT_THAT(namesIn("."), ElementsAre("bin", "card.obj", "scene.yaml"));
  EXPECT_THAT(script, HasSubstr("#SBATCH --array=0-1\n"));
  putFile("job.sh", script);
  runTask(1);
  EXPECT_THAT(namesIn("out"), ElementsAre("1007.exr", "1009.exr"));
}

TEST_F(FarmCommand, ALongSequenceStaysWithinSlurmsLimitOnTasks) {
  EXPECT_THAT(farm("#.exr", {"--dry-run", "--frames", "1-50000"}).output, HasSubstr("--array=0-999\n"));
}

TEST_F(FarmCommand, AChunkGrowsWithAWarningUnlessTheClusterAllowsThatManyTasks) {
  const Words flags{"--dry-run", "--frames", "1-1500", "--chunk", "1"};
  const ProcessResult usual = farm("#.exr", flags);
  EXPECT_THAT(usual.output, HasSubstr("--array=0-749\n"));
  EXPECT_THAT(usual.errors, HasSubstr("each gets 2 frames"));
  fake("scontrol", "echo 'MaxArraySize            = 4000'");
  EXPECT_THAT(farm("#.exr", flags).output, HasSubstr("--array=0-1499\n"));
}

TEST_F(FarmCommand, TheSnapshotFollowsALinkedFolderAsTheSceneDid) {
  fs::create_directories("library/meshes");
  fs::create_directory_symlink("library/meshes", "linked");
  putFile("library/card.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  const Words changes{"--set", "objects.ball={mesh: linked/../card.obj}"};
  render("local/#.exr", changes);
  farm("out/#.exr", changes);
  fs::remove_all("library");
  fs::remove("linked");
  runTask(0);
  EXPECT_TRUE(contentsOf("out/1.exr") == contentsOf("local/1.exr"));
}

TEST_F(FarmCommand, TasksMakeTheLocalFilesFromTheSceneAsItWasSubmitted) {
  const Words changes{"--resolution", "40x30", "--set", "objects.ball.scale=[1, 0.5, 1]"};
  render("local/#.exr", changes);
  EXPECT_EQ(farm("out/#.exr", changes + Words{"--chunk", "3"}).output, "77\n");
  putFile("scene.yaml", "objects: []\n");
  fs::remove("card.obj");
  runTask(0);
  runTask(1);
  for (const std::string& name : namesIn("local")) {
    EXPECT_TRUE(contentsOf("out/" + name) == contentsOf("local/" + name));
  }
  EXPECT_THAT(runTask(0), HasSubstr("3 up to date"));
}

TEST_F(FarmCommand, AwkwardTextStaysText) {
  const std::string folder = kAwkwardName + "\n#SBATCH --hold";
  farm(folder + "/#.exr", {"--set", "objects.ball.name=it's $(touch oops)", "--", "--comment", kAwkwardName});
  EXPECT_THAT(contentsOf("arguments"), HasSubstr("\n--comment\n" + kAwkwardName + "\n"));
  runTask(0);
  EXPECT_THAT(namesIn(folder), ElementsAre(".olema-farm", "1.exr", "2.exr", "3.exr", "4.exr"));
  EXPECT_THAT(namesIn("bin"), ElementsAre("sbatch", "scontrol", "squeue"));
}

TEST_F(FarmCommand, WaitingEndsWellOnceEveryFrameIsThere) {
  fake("squeue", "SLURM_ARRAY_TASK_ID=0 sh job.sh; echo 77_0");
  EXPECT_THAT(farm("out/#.png", {"--wait"}).errors, HasSubstr("(4 of 4 frames)"));
}

TEST_F(FarmCommand, WaitingAllowsForFramesThatShowLateAndAsksSlurmNoMore) {
  fake("squeue", R"(echo "asked$SQUEUE_PARTITION" >> questions; (sleep 1; SLURM_ARRAY_TASK_ID=0 sh job.sh) &)");
  farm("out/#.png", {"--wait"});
  EXPECT_EQ(contentsOf("questions"), "asked\n");
}

TEST_F(FarmCommand, WaitingNamesTheMissingFramesAndTheirLogs) {
  render("out/#.exr", {"--frame", "3", "--samples", "1"});  // Stale, so it does not count.
  fake("squeue", "SLURM_ARRAY_TASK_ID=0 sh job.sh");
  EXPECT_THAT(farm("out/#.exr", {"--wait", "--chunk", "2"}, 1).errors,
              testing::ContainsRegex("job 77 ended without frames 3-4\n  3-4: see /.*/task-1.log"));
}

TEST_F(FarmCommand, ARefusedJobIsExplainedAndLeavesNoSnapshot) {
  fake("sbatch", "echo no such partition >&2; exit 1");
  EXPECT_THAT(farm("out/#.exr", {}, 1).errors, HasSubstr("no such partition"));
  EXPECT_THAT(namesIn("out"), testing::IsEmpty());
}

TEST_F(FarmCommand, MistakesAreFoundBeforeSubmitting) {
  farm("out/a.mp4", {}, 2);
  farm("out/a.exr", {"--frames", "1-2"}, 2);
  farm("out/#.exr", {"--samples", "10"}, 2);
  farm("out/#.exr", {"--chunk", "0"}, 2);
  farm("out/#.exr", {"--set", "objects.ball.material.roughness=nosie(Po)"}, 2);
  EXPECT_THAT(namesIn("."), ElementsAre("bin", "card.obj", "scene.yaml"));
}

}  // namespace
}  // namespace olema
