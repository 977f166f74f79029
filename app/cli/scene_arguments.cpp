#include "app/cli/scene_arguments.h"

#include <fmt/format.h>
#include <tbb/global_control.h>

#include "app/cli/keep_until_exit.h"
#include "app/cli/progress.h"
#include "app/library/frame_list.h"

namespace olema {
namespace {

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
  SceneOptions options{{}, {}, arguments.snapshot, printMessage};
  for (const SceneChange& change : arguments.changes) options.overrides.push_back(toOverride(change));
  return options;
}

Engine& startEngine(std::optional<int> threads) {
  const int count = threads ? *threads : defaultThreadCount();
  // Without this, TBB gives an arena no more threads than there are cores.
  keepUntilExit(std::make_unique<tbb::global_control>(tbb::global_control::max_allowed_parallelism, count));
  return keepUntilExit(std::make_unique<Engine>(count));
}

std::vector<int> chooseFrames(const std::optional<std::string>& list, const SceneFile& scene,
                              const OutputName& output) {
  if (list) return parseFrameList(*list);
  return output.holdsManyFrames() ? allFramesOf(scene) : std::vector{scene.firstFrame()};
}

}  // namespace olema
