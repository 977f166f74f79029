#include "app/scene/yaml/yaml_parser.h"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <sstream>

#include "core/spelling.h"

namespace olema {
namespace {

using Position = YamlBuilder::Position;

Position positionOf(const YAML::Mark& mark) { return {mark.line + 1, mark.column + 1}; }

/// Whether the quote that `text` starts with is ever closed.
bool isClosed(std::string_view text) {
  const char quote = text[0];
  for (size_t i = 1; i < text.size(); ++i) {
    const bool escapesNext = quote == '"' ? text[i] == '\\' : text.substr(i, 2) == "''";
    if (escapesNext) {
      ++i;
    } else if (text[i] == quote) {
      return true;
    }
  }
  return false;
}

class Handler : public YAML::EventHandler {
 public:
  Handler(std::string_view text, YamlBuilder& builder) : text_(text), builder_(builder) {}

  [[nodiscard]] Position documentStart() const { return documentStart_; }

  void OnDocumentStart(const YAML::Mark& mark) override { documentStart_ = positionOf(mark); }
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override { builder_.null(positionOf(mark), anchor); }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override { builder_.alias(positionOf(mark), anchor); }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    const std::string_view rest = text_.substr(std::min(size_t(mark.pos), text_.size()));
    const bool quoted = rest.starts_with('"') || rest.starts_with('\'');
    if (quoted && !isClosed(rest)) builder_.fail(positionOf(mark), "this quote is never closed");
    builder_.scalar(positionOf(mark), value, quoted, anchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    builder_.open(positionOf(mark), YamlNode::Kind::kList, anchor);
  }
  void OnSequenceEnd() override { builder_.close(); }

  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    builder_.open(positionOf(mark), YamlNode::Kind::kMap, anchor);
  }
  void OnMapEnd() override { builder_.close(); }

 private:
  std::string_view text_;
  YamlBuilder& builder_;
  Position documentStart_{1, 1};
};

/// Fails at the first thing up to `lastLine` that looks like spaces and is not. Inside brackets, tabs do no harm.
void blameFalseSpace(const std::string& text, int lastLine, const YamlBuilder& builder) {
  std::istringstream lines(text);
  std::string line;
  int brackets = 0;
  for (int number = 1; number <= lastLine && std::getline(lines, line); ++number) {
    line.erase(std::min(line.find('#'), line.size()));
    const size_t tab = line.find('\t'), content = line.find_first_not_of(" \t"), noBreak = line.find(kNoBreakSpace);
    if (brackets == 0 && content != std::string::npos && tab < content) {
      builder.fail({number, int(tab) + 1}, "a tab cannot indent YAML; use spaces");
    }
    if (noBreak < line.find_first_of("'\"")) {
      builder.fail({number, int(noBreak) + 1}, kNoBreakSpaceMistake);
    }
    for (const char c : line) brackets += int(c == '[' || c == '{') - int(c == ']' || c == '}');
  }
}

/// yaml-cpp's messages speak of its own grammar.
std::string inPlainWords(const std::string& message) {
  namespace said = YAML::ErrorMsg;
  if (message == said::END_OF_SEQ_FLOW) return "expected a comma or the ] that closes a list";
  if (message == said::END_OF_MAP_FLOW) return "expected a comma or the } that closes a map";
  if (message == said::FLOW_END) return "this bracket closes nothing that is open";
  if (message == said::EOF_IN_SCALAR) return "a quote is never closed";
  if (message.starts_with(said::INVALID_UNICODE)) return "this escape cannot be read; write the character itself";
  if (message == said::INVALID_HEX || message.starts_with(said::INVALID_ESCAPE)) {
    return "in double quotes a backslash starts an escape; use single quotes, or / in a path";
  }
  if (message == said::ALIAS_NOT_FOUND) {
    return "an expression that starts with [ or a quote must be in quotes as a whole";
  }
  if (message == said::UNKNOWN_ANCHOR) return "no anchor above, such as &name, has this name";
  if (message == said::UNKNOWN_TOKEN) return "nothing in YAML starts with this character; remove it, or use quotes";
  if (message == said::MAP_VALUE) return "unexpected colon; check the indentation, or put the value in quotes";
  if (message == said::END_OF_MAP || message == said::END_OF_SEQ || message == said::BLOCK_ENTRY) {
    return "this does not continue the list or map above; check the indentation, or put the whole value in quotes";
  }
  return "this is not YAML: " + message;
}

}  // namespace

void parseYaml(const std::string& text, YamlBuilder& builder) {
  std::istringstream stream(text);
  Handler handler(text, builder);
  try {
    // The builder refuses a second document unless it is empty. At text that yaml-cpp cannot get past, such as a
    // stray comma, empty documents follow for ever.
    YAML::Parser parser(stream);
    for (int documents = 1; parser.HandleNextDocument(handler); ++documents) {
      if (documents > 2) builder.fail(handler.documentStart(), "this is not YAML: nothing can start like this");
    }
  } catch (const YAML::Exception& error) {
    const Position at = positionOf(error.mark);
    blameFalseSpace(text, at.line, builder);
    builder.fail(at, inPlainWords(error.msg));
  }
}

}  // namespace olema
