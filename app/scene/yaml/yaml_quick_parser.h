// The everyday part of YAML, read some ten times as fast as yaml-cpp reads it.
#pragma once

#include <string>

#include "app/scene/yaml/yaml_builder.h"

namespace olema {

/// Takes lists and maps, indented or in brackets, comments, and scalars of one line without escapes. At anything else,
/// and at any mistake, it returns false and leaves `builder` unusable: yaml-cpp is the judge of what YAML is. When it
/// returns true, it has built the tree that `parseFullYaml` would. It throws only YamlBuilder::PastLimit.
bool parseEverydayYaml(const std::string& text, YamlBuilder& builder);

}  // namespace olema
