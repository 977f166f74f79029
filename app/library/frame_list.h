// Lists of frames as users write them, such as `1,5,9-12` and `1001-1100x2`.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace olema {

/// Throws InputError if there would be none, or absurdly many.
std::vector<int> frameRange(int first, int last, int step = 1);

/// In order, each frame once. Throws InputError, naming `--frames`.
std::vector<int> parseFrameList(std::string_view text);

/// A short text that `parseFrameList` reads back. `frames` are in order.
std::string formatFrameList(std::span<const int> frames);

}  // namespace olema
