// Suggestions for a misspelt name.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace olema {

/// The one of `names` that `wrong` may be a slip for.
std::optional<std::string> nearestName(std::string_view wrong, const std::vector<std::string>& names);

/// The end of an error message: `did you mean 'x'?` if one of `names` is close to `wrong`, else the list of them.
std::string suggestName(std::string_view wrong, const std::vector<std::string>& names);

}  // namespace olema
