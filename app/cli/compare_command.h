// `olema compare`: one scene in several modes, with their costs and errors.
#pragma once

#include <optional>
#include <string>

#include "app/cli/scene_arguments.h"

namespace olema {

struct CompareArguments {
  SceneArguments scene;
  std::string folder;
  std::optional<int> frame;
  std::optional<std::string> frames;
  std::optional<std::string> modes;
  std::optional<int> runs;
};

void runCompare(const CompareArguments& arguments);

}  // namespace olema
