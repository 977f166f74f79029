// Suggestions for a misspelt name.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace olema {

/// The end of an error message: `did you mean 'x'?` if one of `names` is close to `wrong`, else the list of them.
std::string suggestName(std::string_view wrong, const std::vector<std::string>& names);

}  // namespace olema
