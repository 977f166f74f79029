#include "app/scene/yaml/yaml_quick_parser.h"

#include <array>

namespace olema {
namespace {

using Kind = YamlNode::Kind;
using Position = YamlBuilder::Position;

struct Unusual {};

void expect(bool usual) {
  if (!usual) throw Unusual();
}

bool isLetterOrDigit(char c) { return uint8_t(c - '0') < 10 || uint8_t((c | 0x20) - 'a') < 26; }

/// The characters at which a scalar without quotes may end.
constexpr auto kMayEndScalar = [] {
  std::array<bool, 256> ends{};
  for (int control = 0; control < ' '; ++control) ends[control] = true;
  for (const char c : std::string_view(":#,[]{}?")) ends[c] = true;
  return ends;
}();

/// Relies on the zero that follows a std::string, which no rule accepts.
class QuickParser {
 public:
  QuickParser(const std::string& text, YamlBuilder& builder)
      : at_(text.c_str()), lineStart_(at_), end_(at_ + text.size()), builder_(builder) {}

  void document() {
    skipLines();
    indentedNode();
    expect(at_ == end_);
  }

 private:
  struct Scalar {
    Position position;
    std::string_view text;
    bool quoted;
  };

  [[nodiscard]] int column() const { return at_ == end_ ? 0 : int(at_ - lineStart_) + 1; }
  [[nodiscard]] Position position() const { return {line_, column()}; }
  [[nodiscard]] bool atDash() const { return at_[0] == '-' && at_[1] == ' '; }
  [[nodiscard]] bool atColon() const { return at_[0] == ':' && uint8_t(at_[1]) <= ' '; }
  [[nodiscard]] bool atBracket() const { return *at_ == '[' || *at_ == '{'; }
  [[nodiscard]] bool atComment() const { return *at_ == '#' && (at_ == lineStart_ || at_[-1] == ' '); }
  [[nodiscard]] bool atLineEnd() const { return at_ == end_ || *at_ == '\n' || atComment(); }

  void skipSpaces() {
    while (*at_ == ' ') ++at_;
  }

  /// Moves to the next thing that is not space or a comment.
  void skipLines() {
    for (;;) {
      skipSpaces();
      if (atComment()) {
        while (uint8_t(*at_) >= ' ') ++at_;
      }
      if (*at_ != '\n') return;
      lineStart_ = ++at_;
      ++line_;
    }
  }

  void finishLine() {
    skipSpaces();
    expect(atLineEnd());
    skipLines();
  }

  // Each of the next three leaves the cursor on the first thing of a later line.
  void indentedNode() {
    if (atDash()) return indentedList();
    if (atBracket()) {
      bracketed();
    } else {
      const Scalar first = scalar(false);
      if (atColon()) return indentedMap(first);
      add(first);
    }
    finishLine();
  }

  void indentedList() {
    const int indent = column();
    builder_.open(position(), Kind::kList);
    while (column() == indent && atDash()) {
      ++at_;
      skipSpaces();
      indentedNode();
    }
    expect(column() <= indent);
    builder_.close();
  }

  void indentedMap(Scalar key) {
    const int indent = key.position.column;
    builder_.open(key.position, Kind::kMap);
    for (;; key = scalar(false)) {
      expect(atColon());
      addKey(key);
      skipSpaces();
      if (atLineEnd()) {
        skipLines();
        expect(column() > indent || (column() == indent && atDash()));
        indentedNode();
      } else {
        value(false);
        finishLine();
      }
      if (column() != indent) break;
    }
    expect(column() < indent);
    builder_.close();
  }

  void value(bool inBrackets) { atBracket() ? bracketed() : add(scalar(inBrackets)); }

  void bracketed() {
    const bool isMap = *at_ == '{';
    const char closing = isMap ? '}' : ']';
    builder_.open(position(), isMap ? Kind::kMap : Kind::kList);
    ++at_;
    for (skipLines(); *at_ != closing; skipLines()) {
      if (isMap) {
        const Scalar key = scalar(true);
        expect(atColon() || (key.quoted && *at_ == ':'));
        addKey(key);
        skipLines();
      }
      value(true);
      skipLines();
      if (*at_ == closing) break;
      expect(*at_++ == ',');
    }
    ++at_;
    builder_.close();
  }

  /// Leaves the cursor on what follows it on the line.
  Scalar scalar(bool inBrackets) {
    const Position start = position();
    const bool quoted = *at_ == '"' || *at_ == '\'';
    return {start, quoted ? quotedText() : plainText(inBrackets), quoted};
  }

  std::string_view quotedText() {
    const char quote = *at_++;
    const char* start = at_;
    for (; *at_ != quote; ++at_) expect(uint8_t(*at_) >= ' ' && *at_ != '\\');
    const std::string_view text(start, at_++ - start);
    skipSpaces();
    return text;
  }

  std::string_view plainText(bool inBrackets) {
    const char* start = at_;
    const char first = at_[*at_ == '-' ? 1 : 0];
    expect(isLetterOrDigit(first) || first == '.' || first == '/' || first == '(' || first == '_');
    for (;; ++at_) {
      while (!kMayEndScalar[uint8_t(*at_)]) ++at_;
      if (uint8_t(*at_) < ' ' || atColon() || atComment() || (inBrackets && *at_ != '#')) break;
    }
    std::string_view text(start, at_ - start);
    while (text.back() == ' ') text.remove_suffix(1);
    expect(!text.starts_with("...") && text != "null" && text != "Null" && text != "NULL");
    return text;
  }

  void add(const Scalar& scalar) { builder_.scalar(scalar.position, scalar.text, scalar.quoted); }

  /// Moves past the colon. YAML allows a key 1024 characters.
  void addKey(const Scalar& key) {
    expect(column() - key.position.column < 1000);
    add(key);
    ++at_;
  }

  const char *at_, *lineStart_, *end_;
  int line_ = 1;
  YamlBuilder& builder_;
};

}  // namespace

bool parseEverydayYaml(const std::string& text, YamlBuilder& builder) {
  try {
    QuickParser(text, builder).document();
    return true;
  } catch (const Unusual&) {
    return false;
  } catch (const YamlBuilder::PastLimit&) {
    throw;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace olema
