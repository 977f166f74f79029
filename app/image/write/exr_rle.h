// EXR's `rle`, which passes have by default. OpenEXR's goes a byte at a time, and took a seventh of such a frame.
#pragma once

#include <string>
#include <string_view>

namespace olema {

/// `row` has its channels in the order of their names. One that would not shrink is appended as it is.
void appendRunLengths(std::string_view row, std::string& to);

}  // namespace olema
