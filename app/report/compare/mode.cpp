#include "app/report/compare/mode.h"

#include <fmt/format.h>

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
    Mode mode{name, fileStemOf(name, modes.size() + 1), overridesOf(parts.front()), parts.front() == kAccumulation};
    for (size_t i = 1; i < parts.size(); ++i) mode.overrides.push_back(parseSetting(parts[i]));
    modes.push_back(std::move(mode));
  }
  return modes;
}

}  // namespace olema
