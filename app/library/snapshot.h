// Copies of a scene's files, which `SceneOptions::snapshot` reads in place of the originals.
#pragma once

#include <filesystem>
#include <vector>

#include "app/scene/scene_file.h"

namespace olema {

/// Copies all that `frames` need. Linked folders stay links, so that `..` leads to the same file as in the original.
void makeSnapshot(const SceneFile& scene, const std::vector<int>& frames, const std::filesystem::path& snapshot);

}  // namespace olema
