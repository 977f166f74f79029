#include "app/cli/farm_command.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <map>

#include "app/cli/farm_watch.h"
#include "app/cli/keep_until_exit.h"
#include "app/cli/progress.h"
#include "app/file/atomic_file.h"
#include "app/library/frame_list.h"
#include "app/library/snapshot.h"

namespace olema {
namespace {

namespace fs = std::filesystem;

constexpr int kUsualChunk = 10;

struct FarmPlan {
  SceneArguments scene;  ///< As the tasks are to read it.
  OutputName output;
  std::vector<int> frames;
  size_t chunk;
  fs::path folder;  ///< For the script, the snapshot and the logs. It lies beside the frames, where every node can go.

  [[nodiscard]] size_t taskOf(int frame) const {
    return (std::lower_bound(frames.begin(), frames.end(), frame) - frames.begin()) / chunk;
  }
  [[nodiscard]] size_t taskCount() const { return taskOf(frames.back()) + 1; }
};

int chooseChunk(std::optional<int> asked, int frameCount) {
  if (!asked) return std::max(kUsualChunk, divideUp(frameCount, kUsualMostTasks));
  if (divideUp(frameCount, *asked) <= kUsualMostTasks) return *asked;
  const int mostTasks = mostTasksInAnArray(), chunk = std::max(*asked, divideUp(frameCount, mostTasks));
  if (chunk != *asked) {
    printMessage(
        describeWarning({"--chunk", 0, 0, ""},
                        fmt::format("Slurm takes {} tasks in an array, so each gets {} frames", mostTasks, chunk)));
  }
  return chunk;
}

FarmPlan makePlan(const FarmArguments& arguments, const SceneFile& scene, const OutputName& output) {
  std::vector<int> frames = chooseFrames(arguments.frames, scene, output);
  const FileJob job{{output}, frames};
  job.validate();
  refuseToReplaceInputs(job, scene);
  const int chunk = chooseChunk(arguments.chunk, int(frames.size()));
  FarmPlan plan{arguments.scene, output, std::move(frames), size_t(chunk),
                output.path().parent_path() / ".olema-farm" / uniqueToken()};
  plan.scene.path = fs::absolute(plan.scene.path);
  return plan;
}

std::string scriptFor(const FarmPlan& plan) {
  const SceneArguments& scene = plan.scene;
  std::vector<std::string> command{fs::read_symlink("/proc/self/exe"), "render", scene.path,
                                   "--output=" + plan.output.path().string(), "--resume"};
  if (!scene.snapshot.empty()) command.push_back("--snapshot=" + scene.snapshot);
  for (const SceneChange& change : scene.changes) command.push_back(change.flag + "=" + change.value);
  if (scene.threads) command.push_back(fmt::format("--threads={}", *scene.threads));
  if (scene.simd) command.push_back("--simd=" + *scene.simd);

  std::vector<std::string> frameLists;
  for (std::span<const int> rest = plan.frames; !rest.empty();) {
    const size_t count = std::min(plan.chunk, rest.size());
    frameLists.push_back(formatFrameList(rest.first(count)));
    rest = rest.subspan(count);
  }
  return jobArrayScript(command, frameLists);
}

/// Leaves nothing behind if it fails.
SlurmJob submit(const FarmPlan& plan, const SceneFile& scene, const std::vector<std::string>& sbatchArguments) {
  try {
    makeSnapshot(scene, plan.frames, plan.scene.snapshot);
    AtomicFile script(plan.folder / "job.sh");
    script.write(scriptFor(plan));
    script.commit();
    return {script.path(), sbatchArguments};
  } catch (...) {
    std::error_code ignored;
    fs::remove_all(plan.folder, ignored);
    fs::remove(plan.folder.parent_path(), ignored);  // Only if it holds no other job.
    throw;
  }
}

std::string describeFailure(const SlurmJob& job, const FarmPlan& plan, const std::vector<int>& missing) {
  std::map<size_t, std::vector<int>> missingByTask;
  for (const int frame : missing) missingByTask[plan.taskOf(frame)].push_back(frame);
  std::string text = fmt::format("job {} ended without frames {}", job.id(), formatFrameList(missing));
  for (const auto& [task, frames] : missingByTask) {
    text += fmt::format("\n  {}: see {}", formatFrameList(frames), job.logOf(task).string());
  }
  return text;
}

void farm(Engine& engine, const FarmArguments& arguments, const OutputName& output, const SceneFile& scene) {
  FarmPlan plan = makePlan(arguments, scene, output);
  // A mistake is better found now than by every task, after a wait in the queue.
  output.checkHolds(engine.rehearse(scene, plan.frames.front()).image);
  if (arguments.dryRun) {
    fmt::print("{}", scriptFor(plan));
    return;
  }

  plan.scene.snapshot = plan.folder / "snapshot";
  SlurmJob job = submit(plan, scene, arguments.sbatchArguments);
  fmt::print("{}\n", job.id());
  std::fflush(stdout);
  if (!arguments.scene.quiet) {
    printMessage(fmt::format("submitted job {} (frames: {}, tasks: {}); its logs go to {}", job.id(),
                             plan.frames.size(), plan.taskCount(), plan.folder.string()));
  }
  if (!arguments.wait) return;
  // The user may edit the scene meanwhile, so frames are checked against the snapshot.
  SceneOptions options = optionsOf(plan.scene);
  options.warn = nullptr;
  const auto copy = engine.open(plan.scene.path, std::move(options));
  const std::vector<int> missing = watchFarm(job, *copy, output, plan.frames, plan.scene.quiet);
  if (!missing.empty()) throw std::runtime_error(describeFailure(job, plan, missing));
}

}  // namespace

void runFarm(const FarmArguments& arguments) {
  if (OutputName(arguments.output).isMovie()) {
    throw InputError("-o: a farm renders separate frames, so name .exr or .png files, such as frames/shot.####.png");
  }
  const OutputName output(fs::absolute(arguments.output));
  Engine& engine = startEngine(arguments.scene.threads);
  const SceneFile& scene = keepUntilExit(engine.open(arguments.scene.path, optionsOf(arguments.scene)));
  engine.run(scene, [&] { farm(engine, arguments, output, scene); });
}

}  // namespace olema
