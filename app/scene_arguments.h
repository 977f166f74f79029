// The arguments shared by every command that reads a scene, and what they do.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "app/io/scene_file.h"
#include "app/sequence/output_name.h"

namespace olema {

constexpr int kMaxThreads = 1024;

/// One use of `--rasterizer`, `--samples`, `--resolution` or `--set`.
struct SceneChange {
  std::string flag;
  std::string value;
};

struct SceneArguments {
  std::string path;
  std::vector<SceneChange> changes;
  std::optional<int> threads;
  std::optional<std::string> simd;
  bool quiet = false;
  std::string snapshot;  ///< See SceneOptions.
};

/// Does what `--simd` asks, if it was given.
void chooseSimd(const std::optional<std::string>& name);

/// Runs `job` in a TBB arena of as many threads as were asked for.
void runOnThreads(const SceneArguments& arguments, const std::function<void()>& job);

/// Its warnings are printed, unless `warn` is false. `further` changes come after those of the arguments.
std::unique_ptr<SceneFile> openScene(const SceneArguments& arguments, bool warn = true,
                                     const std::vector<SceneOverride>& further = {});

/// The frames of `list`; without one, the scene's whole range if `output` can hold it, or else its first frame.
std::vector<int> chooseFrames(const std::optional<std::string>& list, const SceneFile& scene, const OutputName& output);

}  // namespace olema
