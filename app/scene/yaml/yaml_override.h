// Changing one key of a YAML tree, as `--set` does.
#pragma once

#include "app/scene/scene_file.h"
#include "app/scene/yaml/yaml_tree.h"

namespace olema {

/// The root of a document that differs from `root`'s in one key, which a null value removes. Missing maps are made on
/// the way. A list's items go by their `name` or their index from 0. Other aliases of what changed stay as they were.
const YamlNode& withOverride(YamlTree& tree, const YamlNode& root, const SceneOverride& change);

}  // namespace olema
