// For messages about what was mistyped: quoting it, and suggesting what was meant.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace olema {

/// Text that is pasted from a web page has them, and they cannot be seen.
constexpr std::string_view kNoBreakSpace = "\u00A0";
constexpr const char* kNoBreakSpaceMistake = "this is a no-break space; use a plain one";

/// As many whole characters of UTF-8 as fit.
std::string_view firstCharacters(std::string_view text, size_t mostBytes);

/// The one of `names` that `wrong` may be a slip for.
std::optional<std::string> nearestName(std::string_view wrong, const std::vector<std::string>& names);

/// The end of an error message: `did you mean 'x'?` if one of `names` is close to `wrong`, else the list of them.
std::string suggestName(std::string_view wrong, const std::vector<std::string>& names);

}  // namespace olema
