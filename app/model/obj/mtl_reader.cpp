#include "app/model/obj/mtl_reader.h"

#include <fmt/core.h>

#include <array>
#include <span>

#include "app/file/text.h"

namespace olema {
namespace {

constexpr auto kValueKeywords =
    std::to_array<std::string_view>({"ka", "kd", "ks", "ke", "ns", "d", "tr", "pr", "pm", "illum"});
constexpr auto kMapKeywords = std::to_array<std::string_view>(
    {"map_kd", "map_ks", "map_ke", "map_d", "map_ns", "map_pr", "map_pm", "map_refl", "norm", "bump"});
constexpr auto kIgnoredOptions =
    std::to_array<std::string_view>({"-blendu", "-blendv", "-boost", "-cc", "-colorspace", "-texres", "-type"});

constexpr auto kReadOptions = std::to_array<std::string_view>({"-s", "-o", "-t", "-clamp", "-bm", "-mm", "-imfchan"});

bool isAmong(std::span<const std::string_view> words, std::string_view word) {
  return std::ranges::find(words, word) != words.end();
}

/// One line, and those that backslashes join to it, taken word by word.
class Statement {
 public:
  /// Takes it off the front of `text`, whose first line is at `start`.
  Statement(std::string_view& text, SourceLocation start) : source_(text), start_(std::move(start)) {
    for (bool continues = true; continues && !text.empty();) {
      const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
      words_ += line;
      continues = trimmed(line).ends_with(" \\") && !trimmed(line).starts_with('#');
      if (continues) words_[words_.rfind('\\')] = ' ';
      text.remove_prefix(std::min(line.size() + (text.substr(line.size()).starts_with("\r\n") ? 2 : 1), text.size()));
      words_.resize(source_.size() - text.size(), ' ');
    }
    rest_ = trimmed(words_);
    // Files that were joined keep their marks.
    if (rest_.starts_with(kByteOrderMark)) rest_.remove_prefix(kByteOrderMark.size());
    const std::string_view keyword = word();
    if (const size_t space = keyword.find(kNoBreakSpace); space != std::string_view::npos && keyword[0] != '#') {
      fail(keyword.substr(space), kNoBreakSpaceMistake);
    }
    start_.key = keyword;
  }

  [[nodiscard]] int nextLine() const {
    return locationAfter(source_.substr(0, words_.size()), {"", start_.line, 1, ""}).line;
  }
  [[nodiscard]] std::string keyword() const {
    const std::string name = lowerCase(start_.key);
    return name == "map_bump" ? "bump" : name == "map_kn" || name == "map_norm" ? "norm" : name;
  }
  [[nodiscard]] std::string_view rest() const { return rest_; }

  Vec3f value() {
    if (peek() == "-halo") word();
    const float first = number();
    return hasNumber() ? Vec3f{first, number(), number()} : Vec3f(first);
  }

  MtlMap map() {
    // A column would be taken for that of the expression that the map becomes.
    MtlMap map{"", {start_.file, start_.line, 0, start_.key}};
    // What is left at the end is the name, even if it starts with a dash.
    rest_ = trimmed(rest_.substr(0, rest_.find(" # ")));
    while (rest_.starts_with('-') && peek() != rest_) readOption(map);
    const char* name = rest_.data();
    while (!rest_.empty() && (rest_.data() == name || !hasOption())) word();
    map.fileName = withoutQuotes(trimmed({name, rest_.data()}));
    while (!rest_.empty()) readOption(map);
    return map;
  }

 private:
  [[nodiscard]] SourceLocation locationOf(std::string_view part) const {
    return locationAfter(source_.substr(0, part.data() - words_.data()), start_);
  }

  [[noreturn]] void fail(std::string_view part, const std::string& message) const {
    throw InputError(locationOf(part), message);
  }

  void readOption(MtlMap& map) {
    const std::string_view written = word();
    const std::string option = lowerCase(std::string(written));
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
      // In the order of Channels. The matte is alpha.
      const size_t index = channel.size() == 1 ? std::string_view("rgbm").find(channel) : std::string_view::npos;
      map.channel = index == std::string_view::npos ? std::nullopt : std::optional(Channels(index));
    } else if (isAmong(kIgnoredOptions, option)) {
      map.isEnvironment |= option == "-type";
      word();
    } else {
      fail(written, fmt::format("MTL has no option {}; expected -s, -o, -clamp, -bm, -mm, -imfchan or a file's name",
                                inQuotes(written)));
    }
  }

  /// The third is for solid textures.
  Vec2f upToThree(float fallback) {
    const Vec2f pair{number(), hasNumber() ? number() : fallback};
    if (hasNumber()) word();
    return pair;
  }

  [[nodiscard]] std::string_view peek() const { return rest_.substr(0, rest_.find_first_of(" \t")); }
  /// With something after it, which the end of a name would not have.
  [[nodiscard]] bool hasOption() const {
    const std::string option = lowerCase(std::string(peek()));
    return peek() != rest_ && (isAmong(kReadOptions, option) || isAmong(kIgnoredOptions, option));
  }
  [[nodiscard]] bool hasNumber() const { return parseNumber(peek()).has_value(); }

  std::string_view word() {
    const std::string_view taken = peek();
    rest_ = trimmed(rest_.substr(taken.size()));
    return taken;
  }

  float number() {
    if (rest_.empty() || rest_.starts_with('#')) fail(rest_, "expected another number here");
    const std::string_view whole = word(), text = whole.substr(0, whole.find('#'));
    if (text != whole) rest_.remove_prefix(rest_.size());
    const std::optional<double> number = parseNumber(text);
    if (!number) fail(text, notANumber(text));
    if (!isUsableNumber(*number)) {
      fail(text, fmt::format("expected a number up to {:g}, not {}", kLargestNumber, *number));
    }
    return float(*number);
  }

  std::string_view source_;
  SourceLocation start_;
  std::string words_;      ///< The start of `source_`, with blanks for its line ends and continuing backslashes.
  std::string_view rest_;  ///< Of `words_`.
};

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
    Statement statement(text, {fileName, line, 1, ""});
    line = statement.nextLine();
    const std::string keyword = statement.keyword();
    if (keyword == "newmtl") materials.push_back({std::string(statement.rest())});
    if (materials.empty()) continue;
    // An ambient colour matters too little to be refused, as a spectrum would be.
    if (keyword == "ka" && !parseNumber(statement.rest().substr(0, statement.rest().find_first_of(" \t")))) continue;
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
