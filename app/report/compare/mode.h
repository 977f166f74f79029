// The ways of rendering that `compare` sets side by side.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "app/library/engine.h"

namespace olema {

struct Mode {
  std::string name;         ///< As the user wrote it.
  std::string fileStem;     ///< Safe in a path and in a URL, and unlike any other mode's.
  std::string description;  ///< In a line.
  std::vector<SceneOverride> overrides;
  bool accumulates = false;  ///< An average of sharp frames, which no setting of a scene asks for.
};

/// Reads a list such as `auto,interleave:tile=4:permute=false`. Throws InputError, naming `--modes`.
std::vector<Mode> parseModes(std::string_view list);

}  // namespace olema
