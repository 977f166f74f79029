// Makes a picture of a NumPy array.
#pragma once

#include <pybind11/pybind11.h>

#include <memory>

#include "core/scene/image.h"

namespace olema {

/// Floats are linear, as an EXR's are, and 8 or 16 bits are as a PNG's. Throws InputError, naming `images.name`.
std::shared_ptr<const Image> imageOf(const std::string& name, pybind11::handle pixels);

}  // namespace olema
