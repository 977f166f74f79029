// What to write instead, for the habits that people bring from other tools.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace olema {

/// The end of a message about `wrong`, a key or a value that is none of `known`.
std::string adviceOnName(std::string_view wrong, const std::vector<std::string>& known);

/// The same for a key, which may also be in the wrong section.
std::string adviceOnKey(std::string_view wrong, const std::vector<std::string>& known);

/// An sRGB colour from 0 to 255, as a scene should give it.
std::string linearColorText(std::array<double, 3> bytes);

/// A whole message about text that stands for three numbers in a way that neither YAML nor an expression can read,
/// such as `#ff8800`, `red` or `(1, 2, 3)`.
std::optional<std::string> adviceOnVector(std::string_view text);

/// A whole message about a picture's name where an expression should be.
std::optional<std::string> adviceOnPictureName(std::string_view text);

}  // namespace olema
