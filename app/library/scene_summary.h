// What a scene holds, in a few lines.
#pragma once

#include <string>

#include "app/scene/scene_file.h"

namespace olema {

/// Objects, lights and the camera are described as they are at `frame`.
std::string summaryOf(const SceneFile& file, int frame);

/// Such as `1 face` or `12 faces`. The plural is the noun and an `s`, unless one is given.
std::string counted(size_t count, const std::string& noun, const std::string& plural = "");

}  // namespace olema
