#include "app/scene/advice.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "app/file/text.h"
#include "core/scene/image.h"
#include "core/spelling.h"

namespace olema {
namespace {

/// One of our words, and others with spaces between them.
struct Words {
  [[nodiscard]] bool has(const std::string& word) const {
    return fmt::format(" {} ", others).find(" " + word + " ") != std::string::npos;
  }

  std::string_view ours, others;
};

/// What other tools call our keys and values.
constexpr auto kSynonyms = std::to_array<Words>({
    {"resolution", "size width height res"},
    {"samples", "spp sample_count pixel_samples"},
    {"fps", "frame_rate framerate"},
    {"frames", "range frame_range start end duration"},
    {"position", "location pos eye origin from translate"},
    {"translate", "position location pos translation center centre offset"},
    {"rotate", "rotation orientation euler"},
    {"scale", "size radius"},
    {"look_at", "target to aim direction rotation rotate"},
    {"fov", "field_of_view yfov vfov fovy"},
    {"aperture_radius", "aperture lens_radius dof"},
    {"focus_distance", "focus focal_distance"},
    {"shutter", "shutter_angle shutter_speed motion_blur"},
    {"clip", "near far znear zfar"},
    {"intensity", "strength power energy brightness"},
    {"base_color", "color colour albedo diffuse kd texture"},
    {"metallic", "metal metalness"},
    {"emission", "emissive emit emission_color"},
    {"opacity", "alpha transparency"},
    {"transmission", "glass refraction"},
    {"ior", "refractive_index index_of_refraction eta"},
    {"clearcoat", "coat"},
    {"sheen_color", "sheen"},
    {"tone_map", "tonemap tone_mapping view_transform"},
    {"displacement", "bump height"},
    {"mesh", "file filename path model obj geometry"},
    {"shape", "type primitive"},
    {"objects", "shapes meshes models geometry"},
    {"distant", "sun directional"},
    {"environment", "sky dome hdri env envmap world"},
    {"cube", "box"},
    {"sphere", "ball"},
    {"plane", "quad rectangle floor"},
    {"depth", "z"},
    {"flow", "motion velocity vector"},
});

/// Keys that are often put one section off.
constexpr auto kHomes = std::to_array<Words>({
    {"'image'", "resolution samples filter background exposure crop passes compression"},
    {"'render'", "rasterizer shading_rate seed"},
    {"'animation'", "fps frames"},
    {"'camera'", "fov look_at aperture_radius f_stop focus_distance shutter"},
    {"a material", "base_color metallic roughness specular emission opacity displacement"},
    {"a material, as 'base_color'", "color colour"},
    {"an object", "mesh shape material translate scale subdivision"},
    {"no section; check its indentation", "image render camera lights materials objects"},
});

constexpr auto kColorNames = std::to_array<Words>({
    {"[0, 0, 0]", "black"},
    {"[1, 1, 1]", "white"},
    {"[0.2, 0.2, 0.2]", "grey gray"},
    {"[1, 0, 0]", "red"},
    {"[0, 1, 0]", "green"},
    {"[0, 0, 1]", "blue"},
    {"[1, 1, 0]", "yellow"},
    {"[1, 0.4, 0]", "orange"},
    {"[0, 1, 1]", "cyan"},
    {"[1, 0, 1]", "magenta purple"},
});

std::optional<std::string_view> synonymOf(std::string_view wrong, const std::vector<std::string>& known) {
  const std::string word = lowerCase(std::string(wrong));
  for (const Words& synonyms : kSynonyms) {
    if (synonyms.has(word) && std::ranges::count(known, synonyms.ours) > 0) return synonyms.ours;
  }
  return std::nullopt;
}

std::optional<std::array<double, 3>> hexadecimalColor(std::string_view text) {
  if (!text.starts_with('#') || (text.size() != 4 && text.size() != 7)) return std::nullopt;
  const size_t digits = text.size() / 3;
  std::array<double, 3> bytes{};
  for (size_t i = 0; i < bytes.size(); ++i) {
    unsigned value = 0;
    const char* start = &text[1 + i * digits];
    if (std::from_chars(start, start + digits, value, 16).ptr != start + digits) return std::nullopt;
    bytes[i] = digits == 1 ? value * 17 : value;
  }
  return bytes;
}

/// From `1 2 3`, `1, 2, 3`, `(1, 2, 3)` or `rgb(1, 2, 3)`.
std::optional<std::array<double, 3>> threeNumbers(std::string_view text) {
  if (text.starts_with("rgb(")) text.remove_prefix(3);
  if (text.starts_with('(') && text.ends_with(')')) text = text.substr(1, text.size() - 2);
  const char separator = text.find(',') == std::string_view::npos ? ' ' : ',';
  // An expression reads `1 -2 -3` as a sum.
  if (separator == ' ' && text.find_first_of("+-") != std::string_view::npos) return std::nullopt;
  std::array<double, 3> numbers{};
  for (double& number : numbers) {
    text = trimmed(text);
    const size_t end = &number == &numbers.back() ? text.size() : text.find(separator);
    const std::optional<double> parsed = parseNumber(trimmed(text.substr(0, end)));
    if (!parsed || end == std::string_view::npos) return std::nullopt;
    number = *parsed;
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return numbers;
}

}  // namespace

std::string adviceOnName(std::string_view wrong, const std::vector<std::string>& known) {
  const std::optional<std::string_view> synonym = synonymOf(wrong, known);
  return synonym ? fmt::format("did you mean '{}'?", *synonym) : suggestName(wrong, known);
}

std::string adviceOnKey(std::string_view wrong, const std::vector<std::string>& known) {
  if (!synonymOf(wrong, known) && !nearestName(wrong, known)) {
    for (const Words& home : kHomes) {
      if (home.has(std::string(wrong))) return fmt::format("it belongs in {}", home.ours);
    }
  }
  return adviceOnName(wrong, known);
}

std::string linearColorText(std::array<double, 3> bytes) {
  for (double& number : bytes) number = srgbToLinear(number / 255);
  return fmt::format("[{:.3g}]", fmt::join(bytes, ", "));
}

std::optional<std::string> adviceOnVector(std::string_view text) {
  const auto asColor = [&](std::string_view right) {
    return fmt::format("a colour is three linear numbers, not {}; write {}", inQuotes(text), right);
  };
  const std::string word = lowerCase(std::string(text));
  for (const Words& names : kColorNames) {
    if (names.has(word)) return asColor(names.ours);
  }
  std::optional<std::array<double, 3>> numbers = word.starts_with('#') ? hexadecimalColor(word) : threeNumbers(word);
  if (!numbers) return std::nullopt;
  if (word.starts_with('#') || (word.starts_with("rgb") && std::ranges::max(*numbers) > 1)) {
    return asColor(linearColorText(*numbers));
  }
  return fmt::format("write {} as [{}]", inQuotes(text), fmt::join(*numbers, ", "));
}

std::optional<std::string> adviceOnPictureName(std::string_view text) {
  constexpr Words kEndings{"", ".png .jpg .jpeg .exr .hdr .webp .tga .bmp"};
  if (!kEndings.has(lowerCase(std::string(text.substr(std::min(text.rfind('.'), text.size())))))) return std::nullopt;
  return fmt::format("a picture is read by an expression; write texture({}, uv)", inQuotes(text));
}

}  // namespace olema
