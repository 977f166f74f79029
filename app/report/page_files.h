// The files of app/report/pages, which the build puts inside the program.
#pragma once

#include <map>
#include <string_view>

namespace olema {

/// By name.
std::map<std::string_view, std::string_view> pageFiles();

}  // namespace olema
