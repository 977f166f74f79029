// Runs yaml-cpp's parser, and puts its errors in plain words.
#pragma once

#include <string>

#include "app/scene/yaml/yaml_builder.h"

namespace olema {

/// `text` is UTF-8 with Unix line ends. Throws InputError.
void parseYaml(const std::string& text, YamlBuilder& builder);

}  // namespace olema
