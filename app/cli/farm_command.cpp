#include "app/cli/farm_command.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <iterator>
#include <map>
#include <thread>

#include "app/cli/slurm.h"
#include "app/file/atomic_file.h"
#include "app/library/frame_files.h"
#include "app/library/frame_list.h"
#include "app/library/progress.h"
#include "app/render/renderer.h"
#include "core/error.h"

namespace olema {
namespace {

namespace fs = std::filesystem;

constexpr int kUsualChunk = 10;
constexpr int kMostTasks = 1000;  ///< Slurm's own limit, unless a site raises it.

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

FarmPlan makePlan(const FarmArguments& arguments, const SceneFile& scene, const OutputName& output) {
  std::vector<int> frames = chooseFrames(arguments.frames, scene, output);
  const int chunk = arguments.chunk.value_or(std::max(kUsualChunk, divideUp(int(frames.size()), kMostTasks)));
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

void copyInto(const fs::path& snapshot, const std::vector<fs::path>& files) {
  for (const fs::path& file : files) {
    const fs::path copy = snapshot / file.lexically_normal().relative_path();
    fs::create_directories(copy.parent_path());
    fs::copy_file(file, copy, fs::copy_options::skip_existing);
  }
}

/// Leaves nothing behind if it fails.
SlurmJob submit(const FarmPlan& plan, const SceneFile& scene, const std::vector<std::string>& sbatchArguments) {
  try {
    copyInto(plan.scene.snapshot, scene.files(plan.frames));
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

/// Returns the frames that the job did not make. The files say what is done, so requeued tasks need no special care.
std::vector<int> watch(SlurmJob& job, const FarmPlan& plan) {
  // The user may edit the scene meanwhile, so frames are checked against the snapshot.
  SceneOptions options = optionsOf(plan.scene);
  options.warn = nullptr;
  const SceneFile scene(plan.scene.path, std::move(options));
  const FrameFiles files(scene, plan.output);
  Progress progress(plan.output.path().string(), plan.frames.size(), plan.scene.quiet);
  const Clock::time_point start = Clock::now();

  std::vector<int> awaited = plan.frames;
  for (bool ended = false; !ended && !awaited.empty();) {
    // Ever less often, to spare the controller and the file server.
    std::this_thread::sleep_for(std::chrono::duration<double>(std::clamp(secondsSince(start) / 20, 0.25, 15.0)));
    ended = job.hasEnded();
    std::vector<int> unfinished = files.survey(awaited).unfinished;
    std::vector<int> arrived;
    std::set_difference(awaited.begin(), awaited.end(), unfinished.begin(), unfinished.end(),
                        std::back_inserter(arrived));
    progress.advance(double(arrived.size()));
    for (const int frame : arrived) progress.frameDone(frame, plan.output.pathOf(frame).string());
    awaited = std::move(unfinished);
  }
  if (awaited.empty()) progress.finish();
  return awaited;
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

void farm(const FarmArguments& arguments, const OutputName& output, const SceneFile& scene) {
  FarmPlan plan = makePlan(arguments, scene, output);
  // A mistake is better found now than by every task, after a wait in the queue.
  const Scene first = scene.at(plan.frames.front());
  output.checkHolds(first.image);
  warnOfFrames(arguments.scene, {&first.frame, 1}, Renderer().rehearse(first));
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
  const std::vector<int> missing = watch(job, plan);
  if (!missing.empty()) throw std::runtime_error(describeFailure(job, plan, missing));
}

}  // namespace

void runFarm(const FarmArguments& arguments) {
  if (OutputName(arguments.output).isMovie()) {
    throw InputError("-o: a farm renders separate frames, so name .exr or .png files, such as frames/shot.####.png");
  }
  const OutputName output(fs::absolute(arguments.output));
  runOnScene(arguments.scene, optionsOf(arguments.scene),
             [&](const SceneFile& scene) { farm(arguments, output, scene); });
}

}  // namespace olema
