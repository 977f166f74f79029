// The arguments shared by every command that reads a scene, and what they do.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "app/library/output_name.h"
#include "app/scene/scene_file.h"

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

/// What the arguments ask for, with warnings printed.
SceneOptions optionsOf(const SceneArguments& arguments);

/// Reads the scene and runs `job` on it, both on as many threads as were asked for. The renderer names a mistake by its
/// key alone, so one that `job` throws is given its file and line here.
void runOnScene(const SceneArguments& arguments, SceneOptions options,
                const std::function<void(const SceneFile&)>& job);

/// Prints the renderer's `warning`, if there is one, about rising `frames`.
void warnOfFrames(const SceneArguments& arguments, std::span<const int> frames,
                  const std::optional<std::string>& warning);

/// Throws InputError if they are absurdly many.
std::vector<int> allFramesOf(const SceneFile& scene);

/// The frames of `list`; without one, the scene's whole range if `output` can hold it, or else its first frame.
std::vector<int> chooseFrames(const std::optional<std::string>& list, const SceneFile& scene, const OutputName& output);

}  // namespace olema
