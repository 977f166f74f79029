#include "app/library/frame_list.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "app/scene/scene_file.h"

namespace olema {
namespace {

constexpr int64_t kMaxFrames = 1'000'000;

void checkCount(int64_t count) {
  if (count > kMaxFrames) throw InputError(fmt::format("that is more than {} frames", kMaxFrames));
}

[[noreturn]] void throwMalformed() { throw InputError("a list of frames is like 1-48, 1001-1100x2 or 1,5,9-12"); }

/// Takes `symbol` off the front of `text`, if it is there, with any spaces round it.
bool take(std::string_view& text, char symbol) {
  const size_t at = text.find_first_not_of(' ');
  if (at == std::string_view::npos || text[at] != symbol) return false;
  text.remove_prefix(std::min(text.find_first_not_of(' ', at + 1), text.size()));
  return true;
}

int takeNumber(std::string_view& text) {
  int number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc()) throwMalformed();
  text.remove_prefix(end - text.data());
  return number;
}

std::vector<int> takeRange(std::string_view& text) {
  const int first = takeNumber(text);
  if (!take(text, '-')) return {first};
  const int last = takeNumber(text);
  return frameRange(first, last, take(text, 'x') ? takeNumber(text) : 1);
}

}  // namespace

std::vector<int> frameRange(int first, int last, int step) {
  if (last < first) throw InputError(fmt::format("frames run forwards: write {}-{}", last, first));
  if (step < 1) throw InputError("the step between frames must be at least 1");
  checkCount((int64_t(last) - first) / step + 1);
  std::vector<int> frames;
  for (int64_t frame = first; frame <= last; frame += step) frames.push_back(int(frame));
  return frames;
}

std::vector<int> allFramesOf(const SceneFile& scene) {
  try {
    return frameRange(scene.firstFrame(), scene.lastFrame());
  } catch (const InputError& mistake) {
    throw InputError({"", 0, 0, "animation.frames"}, mistake.message() + "; choose some with --frames");
  }
}

std::vector<int> parseFrameList(std::string_view text) {
  std::vector<int> frames;
  try {
    std::string_view rest = text;
    do {
      const std::vector<int> range = takeRange(rest);
      frames.insert(frames.end(), range.begin(), range.end());
      checkCount(std::ssize(frames));
    } while (take(rest, ','));
    if (!rest.empty()) throwMalformed();
  } catch (const InputError& error) {
    throw InputError(fmt::format("--frames: '{}': {}", text, error.what()));
  }
  std::sort(frames.begin(), frames.end());
  frames.erase(std::unique(frames.begin(), frames.end()), frames.end());
  return frames;
}

std::string formatFrameList(std::span<const int> frames) {
  const auto stepAfter = [&](size_t i) { return int64_t(frames[i + 1]) - frames[i]; };
  std::vector<std::string> ranges;
  for (size_t first = 0, last = 0; first < frames.size(); first = ++last) {
    while (last + 1 < frames.size() && stepAfter(last) == stepAfter(first)) ++last;
    if (last == first + 1 && stepAfter(first) != 1) last = first;  // Two frames apart are no pattern.

    std::string range = std::to_string(frames[first]);
    if (last > first) range += fmt::format("-{}", frames[last]);
    if (last > first && stepAfter(first) != 1) range += fmt::format("x{}", stepAfter(first));
    ranges.push_back(std::move(range));
  }
  return fmt::to_string(fmt::join(ranges, ","));
}

void warnOfFrames(const SceneFile& scene, std::span<const int> frames, const std::string& warning) {
  scene.warn({}, fmt::format("in frame{} {} {}", frames.size() > 1 ? "s" : "", formatFrameList(frames), warning));
}

}  // namespace olema
