#include "app/cli/scene_arguments.h"

#include <fmt/format.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <cstdlib>

#include "app/cli/keep_until_exit.h"
#include "app/library/frame_list.h"
#include "app/library/progress.h"
#include "app/render/renderer.h"
#include "core/error.h"
#include "core/simd/simd_target.h"

namespace olema {
namespace {

int defaultThreadCount() {
  const char* granted = std::getenv("SLURM_CPUS_PER_TASK");
  const long count = granted != nullptr ? std::strtol(granted, nullptr, 10) : 0;
  return count > 0 ? int(std::min<long>(count, kMaxThreads)) : tbb::this_task_arena::max_concurrency();
}

bool isDigits(const std::string& text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string::npos;
}

/// What lies either side of the first `separator`; the second is missing if there is none.
std::pair<std::string, std::optional<std::string>> splitAt(const std::string& text, char separator) {
  const size_t at = text.find(separator);
  if (at == std::string::npos) return {text, std::nullopt};
  return {text.substr(0, at), text.substr(at + 1)};
}

SceneOverride toOverride(const SceneChange& change) {
  const auto& [flag, value] = change;
  if (flag == "--rasterizer") return {"render.rasterizer", value, flag};
  if (flag == "--samples") return {"image.samples", value, flag};
  if (flag == "--resolution") {
    const auto [width, height] = splitAt(value, 'x');
    if (!height || !isDigits(width) || !isDigits(*height)) {
      throw InputError(fmt::format("{}: '{}' must be a width and a height, such as 1920x1080", flag, value));
    }
    return {"image.resolution", fmt::format("[{}, {}]", width, *height), flag, true};
  }
  const auto [path, yaml] = splitAt(value, '=');
  if (path.empty() || !yaml) {
    throw InputError(fmt::format("{}: '{}' must be a key and a value, such as camera.fov=30", flag, value));
  }
  return {path, *yaml, flag};
}

}  // namespace

void chooseSimd(const std::optional<std::string>& name) {
  try {
    if (name) useSimdTarget(*name);
  } catch (const InputError& error) {
    throw InputError(std::string("--simd: ") + error.what());
  }
}

SceneOptions optionsOf(const SceneArguments& arguments) {
  SceneOptions options{{}, rasterizerNames(), arguments.snapshot, printMessage};
  for (const SceneChange& change : arguments.changes) options.overrides.push_back(toOverride(change));
  return options;
}

void runOnScene(const SceneArguments& arguments, SceneOptions options,
                const std::function<void(const SceneFile&)>& job) {
  const int threads = arguments.threads ? *arguments.threads : defaultThreadCount();
  // An arena alone never gets more threads than there are cores.
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads).execute([&] {
    const SceneFile& scene = keepUntilExit(std::make_unique<SceneFile>(arguments.path, std::move(options)));
    try {
      job(scene);
    } catch (const InputError& mistake) {
      throw scene.located(mistake);
    }
  });
}

void warnOfFrames(const SceneArguments& arguments, std::span<const int> frames,
                  const std::optional<std::string>& warning) {
  if (!warning) return;
  printMessage(describeWarning({arguments.path, 0, 0, ""}, fmt::format("in frame{} {} {}", frames.size() > 1 ? "s" : "",
                                                                       formatFrameList(frames), *warning)));
}

std::vector<int> allFramesOf(const SceneFile& scene) {
  try {
    return frameRange(scene.firstFrame(), scene.lastFrame());
  } catch (const InputError& mistake) {
    throw InputError({"", 0, 0, "animation.frames"}, mistake.message() + "; choose some with --frames");
  }
}

std::vector<int> chooseFrames(const std::optional<std::string>& list, const SceneFile& scene,
                              const OutputName& output) {
  if (!list) return output.holdsManyFrames() ? allFramesOf(scene) : std::vector{scene.firstFrame()};
  std::vector<int> frames = parseFrameList(*list);
  if (frames.size() > 1 && !output.holdsManyFrames()) {
    throw InputError(fmt::format("-o: '{}' names one file for {} frames; put #### in it for the frame's number",
                                 output.path().string(), frames.size()));
  }
  return frames;
}

}  // namespace olema
