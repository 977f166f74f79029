// The files of app/report/pages, which the build puts inside the program.
#pragma once

#include <string_view>

namespace olema {

/// Empty if there is none of that name.
std::string_view pageFile(std::string_view name);

}  // namespace olema
