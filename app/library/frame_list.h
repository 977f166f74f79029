// Lists of frames as users write them, such as `1,5,9-12` and `1001-1100x2`.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace olema {

class SceneFile;

/// Throws InputError if there would be none, or absurdly many.
std::vector<int> frameRange(int first, int last, int step = 1);

/// Throws InputError if they are absurdly many.
std::vector<int> allFramesOf(const SceneFile& scene);

/// In order, each frame once. Throws InputError, naming `--frames`.
std::vector<int> parseFrameList(std::string_view text);

/// A short text that `parseFrameList` reads back. `frames` are in order.
std::string formatFrameList(std::span<const int> frames);

/// Passes on the renderer's `warning` about the pictures of `frames`, which are in order.
void warnOfFrames(const SceneFile& scene, std::span<const int> frames, const std::string& warning);

}  // namespace olema
