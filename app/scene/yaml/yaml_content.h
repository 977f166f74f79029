// What a YAML node says, apart from how it was written.
#pragma once

#include <string>
#include <vector>

#include "app/scene/yaml/yaml_tree.h"

namespace olema {

/// Bytes that differ between nodes whose content differs, and do not depend on comments, spacing, quotes or brackets.
/// Entries whose values are `leftOut` do not count.
std::string contentOf(const YamlNode& node, const std::vector<const YamlNode*>& leftOut = {});

}  // namespace olema
