// Makes a scene's tree of Python's dicts, lists and arrays.
#pragma once

#include <pybind11/pybind11.h>

#include "app/scene/yaml/yaml_tree.h"

namespace olema {

/// Copies all that it needs. Throws InputError, naming the key, for what no scene could hold.
std::shared_ptr<const YamlDocument> documentOf(pybind11::handle scene);

}  // namespace olema
