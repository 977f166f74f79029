// All of YAML, through yaml-cpp.
#pragma once

#include <string>

#include "app/scene/yaml/yaml_builder.h"

namespace olema {

/// `text` is UTF-8 with Unix line ends. Throws InputError.
void parseFullYaml(const std::string& text, YamlBuilder& builder);

}  // namespace olema
