// NumPy's .npy files.
#pragma once

#include <string>
#include <string_view>

#include "app/scene/yaml/number_array.h"

namespace olema {

/// Any array of integers or floats, in either byte order and either layout. Throws InputError, which names `fileName`.
NumberArray parseNpy(std::string_view bytes, const std::string& fileName);

}  // namespace olema
