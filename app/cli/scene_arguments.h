// The arguments shared by every command that reads a scene, and what they do.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "app/library/engine.h"

namespace olema {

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

/// An engine with the threads that `--threads` asks for. It lasts until the program ends.
Engine& startEngine(std::optional<int> threads);

/// The frames of `list`; without one, the scene's whole range if `output` can hold it, or else its first frame.
std::vector<int> chooseFrames(const std::optional<std::string>& list, const SceneFile& scene, const OutputName& output);

}  // namespace olema
