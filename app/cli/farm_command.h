// `olema farm`: a sequence as a Slurm job array, each task of which runs `olema render --resume` on a chunk of frames.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "app/cli/scene_arguments.h"

namespace olema {

struct FarmArguments {
  SceneArguments scene;
  std::string output;
  std::optional<std::string> frames;
  std::optional<int> chunk;
  bool wait = false;
  bool dryRun = false;
  std::vector<std::string> sbatchArguments;
};

void runFarm(const FarmArguments& arguments);

}  // namespace olema
