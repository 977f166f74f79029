#include "app/report/compare/mode.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <map>

#include <algorithm>
#include <cctype>

#include "app/library/engine.h"
#include "core/error.h"
#include "core/spelling.h"

namespace olema {
namespace {

constexpr const char* kFlag = "--modes";
constexpr const char* kAccumulation = "accumulation";

[[noreturn]] void fail(const std::string& message) { throw InputError({.file = kFlag, .key = {}}, message); }

/// A separator inside YAML's brackets or braces belongs to a value.
std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char letter : text) {
    depth += int(letter == '[' || letter == '{') - int(letter == ']' || letter == '}');
    if (letter == separator && depth == 0) {
      parts.emplace_back();
    } else if (letter != ' ' || !parts.back().empty()) {
      parts.back() += letter;
    }
  }
  return parts;
}

std::vector<SceneOverride> overridesOf(const std::string& base) {
  std::vector<std::string> names = rasterizerNames();
  if (std::ranges::count(names, base) > 0) return {{"render.rasterizer", base, kFlag}};
  const std::vector<std::string> kernels{"lockstep", "repack", "stamp"};
  if (std::ranges::count(kernels, base) > 0) {
    return {{"render.rasterizer", "nomotion", kFlag}, {"render.kernel", base, kFlag}};
  }
  if (base == "decoupled" || base == "supersample") return {{"render.shading", base, kFlag}};
  if (base == "adaptive") return {{"render.antialiasing", base, kFlag}};
  if (base == kAccumulation) return {};
  names.insert(names.end(), kernels.begin(), kernels.end());
  names.insert(names.end(), {"decoupled", "supersample", "adaptive", kAccumulation});
  fail(fmt::format("there is no mode '{}'; {}", base, suggestName(base, names)));
}

std::string describeMode(const std::vector<std::string>& parts) {
  static const std::map<std::string, std::string> kLines{
      {"auto", "The default: each grid goes to whichever rasterizer is quickest for its blur"},
      {"nomotion", "No blur at all: the frame's own instant, through a pinhole"},
      {"interval", "Every sample has its own time and point of the lens. It slows as blur grows"},
      {"interleave", "Samples share a few times and points of the lens. Its cost hardly grows with blur"},
      {"lockstep", "No blur, with a quad in each vector lane, all waiting for the largest"},
      {"repack", "No blur, with a quad in each vector lane, refilled as it finishes"},
      {"stamp", "No blur, with one quad at a time and a sample in each vector lane"},
      {"decoupled", "Shades after visibility, and only the points that show"},
      {"supersample", "Shades every sample by itself, at its own time"},
      {"adaptive", "One sample a pixel, and all of them only near edges and in blur"},
      {kAccumulation, "An average of whole sharp frames, one for each sample"}};
  const auto found = kLines.find(parts.front());
  const std::string line = found != kLines.end() ? found->second : "The rasterizer of that name";
  return parts.size() == 1 ? line : fmt::format("{}; with {}", line, fmt::join(parts.begin() + 1, parts.end(), ", "));
}

std::string pathOf(const std::string& key) {
  if (key == "tile" || key == "permute") return "render.interleave." + key;
  if (key == "samples" || key == "filter") return "image." + key;
  return key.find('.') == std::string::npos || key.starts_with("shading_cache.") ? "render." + key : key;
}

SceneOverride parseSetting(const std::string& setting) {
  const size_t equals = setting.find('=');
  if (equals == 0 || equals == std::string::npos) {
    fail(fmt::format("'{}' must be a key and a value, as in interleave:tile=4", setting));
  }
  return {pathOf(setting.substr(0, equals)), setting.substr(equals + 1), kFlag};
}

std::string fileStemOf(const std::string& name, size_t place) {
  constexpr size_t kLongest = 80;
  std::string stem = name.substr(0, kLongest);
  std::ranges::replace_if(
      stem, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  return stem == name ? stem : fmt::format("{}-{}", stem, place);
}

}  // namespace

std::vector<Mode> parseModes(std::string_view list) {
  std::vector<Mode> modes;
  for (const std::string& name : split(list, ',')) {
    if (std::ranges::count(modes, name, &Mode::name) > 0) fail(fmt::format("'{}' is given twice", name));
    const std::vector<std::string> parts = split(name, ':');
    Mode mode{name, fileStemOf(name, modes.size() + 1), describeMode(parts), overridesOf(parts.front()),
              parts.front() == kAccumulation};
    for (size_t i = 1; i < parts.size(); ++i) mode.overrides.push_back(parseSetting(parts[i]));
    modes.push_back(std::move(mode));
  }
  return modes;
}

}  // namespace olema
