#include "app/io/mtl_reader.h"

#include <fmt/core.h>

#include <array>
#include <span>

#include "app/io/text.h"

namespace olema {
namespace {

constexpr auto kValueKeywords =
    std::to_array<std::string_view>({"kd", "ks", "ke", "ns", "d", "tr", "pr", "pm", "illum"});
constexpr auto kMapKeywords =
    std::to_array<std::string_view>({"map_kd", "map_ks", "map_ke", "map_d", "map_pr", "map_pm", "norm", "bump"});
constexpr auto kIgnoredOptions =
    std::to_array<std::string_view>({"-blendu", "-blendv", "-boost", "-cc", "-colorspace", "-texres", "-type"});

bool isAmong(std::span<const std::string_view> words, std::string_view word) {
  return std::ranges::find(words, word) != words.end();
}

/// One line, taken word by word.
class Statement {
 public:
  Statement(std::string_view line, SourceLocation location) : rest_(trimmed(line)), location_(std::move(location)) {
    location_.key = word();
  }

  [[nodiscard]] std::string keyword() const {
    const std::string name = lowerCase(location_.key);
    return name == "map_bump" ? "bump" : name == "map_kn" || name == "map_norm" ? "norm" : name;
  }
  [[nodiscard]] std::string_view rest() const { return rest_; }

  Vec3f value() {
    if (peek() == "-halo") word();
    const float first = number();
    return hasNumber() ? Vec3f{first, number(), number()} : Vec3f(first);
  }

  MtlMap map() {
    MtlMap map{"", location_};
    // What is left at the end is the name, even if it starts with a dash.
    while (rest_.starts_with('-') && peek() != rest_) readOption(lowerCase(std::string(word())), map);
    map.fileName = withoutQuotes(trimmed(rest_.substr(0, rest_.find(" # "))));
    return map;
  }

 private:
  void readOption(const std::string& option, MtlMap& map) {
    if (option == "-s") {
      map.scale = upToThree(1);
    } else if (option == "-o") {
      map.offset = upToThree(0);
    } else if (option == "-t") {
      upToThree(0);
    } else if (option == "-clamp") {
      map.clamps = lowerCase(std::string(word())) == "on";
    } else if (option == "-bm") {
      map.bumpScale = number();
    } else if (option == "-mm") {
      map.base = number();
      if (hasNumber()) map.gain = number();
    } else if (option == "-imfchan") {
      const std::string_view channel = word();
      map.channel = channel == "m" ? "a" : channel == "r" || channel == "g" || channel == "b" ? channel : "";
    } else if (isAmong(kIgnoredOptions, option)) {
      word();
    } else {
      throw InputError(location_, fmt::format("MTL has no option {}", inQuotes(option)));
    }
  }

  /// The third is for solid textures.
  Vec2f upToThree(float fallback) {
    const Vec2f pair{number(), hasNumber() ? number() : fallback};
    if (hasNumber()) word();
    return pair;
  }

  [[nodiscard]] std::string_view peek() const { return rest_.substr(0, rest_.find_first_of(" \t")); }
  [[nodiscard]] bool hasNumber() const { return parseNumber(peek()).has_value(); }

  std::string_view word() {
    const std::string_view taken = peek();
    rest_ = trimmed(rest_.substr(taken.size()));
    return taken;
  }

  float number() {
    if (rest_.empty() || rest_.starts_with('#')) throw InputError(location_, "a number is missing");
    const std::string_view whole = word(), text = whole.substr(0, whole.find('#'));
    if (text != whole) rest_ = {};
    const std::optional<double> number = parseNumber(text);
    if (!number || !isUsableNumber(*number)) throw InputError(location_, notANumber(text));
    return float(*number);
  }

  std::string_view rest_;
  SourceLocation location_;
};

/// Takes a line off `text`, and those that backslashes join to it.
std::string takeStatement(std::string_view& text, int& line) {
  std::string statement;
  while (!text.empty()) {
    const size_t end = std::min(text.find_first_of("\r\n"), text.size());
    statement += trimmed(text.substr(0, end));
    text.remove_prefix(std::min(end + (text.substr(end).starts_with("\r\n") ? 2 : 1), text.size()));
    ++line;
    if (!statement.ends_with(" \\") || statement.starts_with('#')) break;
    statement.pop_back();
  }
  return statement;
}

}  // namespace

std::optional<Vec3f> MtlMaterial::value(const std::string& keyword) const {
  const auto found = values.find(keyword);
  return found == values.end() ? std::nullopt : std::optional(found->second);
}

const MtlMap* MtlMaterial::map(const std::string& keyword) const {
  const auto found = maps.find(keyword);
  return found == maps.end() ? nullptr : &found->second;
}

std::vector<MtlMaterial> parseMtl(std::string_view bytes, const std::string& fileName) {
  std::string converted;
  std::string_view text = asUtf8(bytes, converted);
  std::vector<MtlMaterial> materials;
  for (int line = 1; !text.empty();) {
    const SourceLocation location{fileName, line, 0, ""};
    const std::string words = takeStatement(text, line);
    Statement statement(words, location);
    const std::string keyword = statement.keyword();
    if (keyword == "newmtl") materials.push_back({std::string(statement.rest())});
    if (materials.empty()) continue;
    if (isAmong(kValueKeywords, keyword)) materials.back().values[keyword] = statement.value();
    if (!isAmong(kMapKeywords, keyword)) continue;
    // Some exporters write the keyword alone where there is no picture.
    if (MtlMap map = statement.map(); !map.fileName.empty() && map.fileName != ".") {
      materials.back().maps[keyword] = std::move(map);
    }
  }
  return materials;
}

}  // namespace olema
