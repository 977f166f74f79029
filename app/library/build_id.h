// What tells one build of Olema from another.
#pragma once

#include <string_view>

namespace olema {

/// The bytes of the linker's hash of the program or module that holds this code. Stripping does not change it.
std::string_view buildId();

}  // namespace olema
