// `olema render`: a frame, a sequence or a movie, on this machine.
#pragma once

#include <optional>
#include <string>

#include "app/cli/scene_arguments.h"

namespace olema {

struct RenderArguments {
  SceneArguments scene;
  std::vector<std::string> outputs;
  std::optional<int> frame;
  std::optional<std::string> frames;
  bool resume = false;
  bool keepStale = false;
  std::optional<std::string> stats, annotations;
};

void runRender(const RenderArguments& arguments);

}  // namespace olema
