// `olema check`: all of a scene's mistakes, and what it holds, without rendering.
#pragma once

#include <optional>
#include <string>

#include "app/cli/scene_arguments.h"

namespace olema {

struct CheckArguments {
  SceneArguments scene;
  std::optional<int> frame;
  std::optional<std::string> frames;
};

void runCheck(const CheckArguments& arguments);

}  // namespace olema
