// Reads an expression by recursive descent. There is no syntax tree: each rule returns the value of what it has read.
#include "shade/expression/parser.h"

#include <fmt/format.h>

#include <charconv>

#include "core/spelling.h"
#include "shade/expression/functions.h"
#include "shade/expression/variables.h"

namespace olema {
namespace {

/// Keeps the recursion within a thread's stack.
constexpr int kDeepestNesting = 200;
/// In characters. Parts that fold into constants escape the limit on operations.
constexpr size_t kLongestExpression = 65536;

/// For other languages' operators, and those of a formula that is pasted from a document.
std::string hintFor(std::string_view found) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kInstead{{{"^", "pow(a, b)"},
                                                                                   {"%", "mod(a, b)"},
                                                                                   {"\u2013", "a plain -"},
                                                                                   {"\u2212", "a plain -"},
                                                                                   {"\u00D7", "*"},
                                                                                   {"\u03C0", "pi"}}};
  for (const auto& [symbol, instead] : kInstead) {
    if (found.starts_with(symbol)) return fmt::format("; write {}", instead);
  }
  return "";
}

struct BinaryOperator {
  std::string_view symbol;
  int precedence;
  Value (*apply)(const Value& a, const Value& b);
};

/// A symbol comes before any shorter one that it starts with.
constexpr auto kBinaryOperators = std::to_array<BinaryOperator>({
    {"||", 1, [](const Value& a, const Value& b) { return choose(a, 1, choose(b, 1, 0)); }},
    {"&&", 2, [](const Value& a, const Value& b) { return choose(a, choose(b, 1, 0), 0); }},
    {"==", 3, equal},
    {"!=", 3, [](const Value& a, const Value& b) { return 1 - equal(a, b); }},
    {"<=", 4, [](const Value& a, const Value& b) { return a <= b; }},
    {">=", 4, [](const Value& a, const Value& b) { return b <= a; }},
    {"<", 4, [](const Value& a, const Value& b) { return a < b; }},
    {">", 4, [](const Value& a, const Value& b) { return b < a; }},
    {"+", 5, [](const Value& a, const Value& b) { return a + b; }},
    {"-", 5, [](const Value& a, const Value& b) { return a - b; }},
    {"*", 6, [](const Value& a, const Value& b) { return a * b; }},
    {"/", 6, [](const Value& a, const Value& b) { return a / b; }},
});

template <class Entry>
const Entry* findIn(std::span<const Entry> table, std::string_view name) {
  const auto found = std::ranges::find(table, name, &Entry::name);
  return found == table.end() ? nullptr : &*found;
}

template <class Entry>
const Entry& lookUp(std::span<const Entry> table, std::string_view name, std::string_view kind,
                    std::vector<std::string> names = {}) {
  if (const Entry* entry = findIn(table, name)) return *entry;
  for (const Entry& entry : table) names.emplace_back(entry.name);
  throw ExpressionError(fmt::format("unknown {} '{}'; {}", kind, name, suggestName(name, names)));
}

// Those of <cctype> follow the locale.
bool isDigit(char c) { return c >= '0' && c <= '9'; }
bool isLetter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool isSpace(char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r'; }

Value swizzle(const Value& vector, std::string_view letters) {
  std::vector<Value> components;
  for (const char letter : letters) {
    const size_t found = std::string_view("xyzrgb").find(letter);
    if (found == std::string_view::npos || int(found % 3) >= vector.size()) {
      constexpr std::array kChoices{"a number has only x", "expected x or y", "expected x, y, z or r, g, b"};
      throw ExpressionError(fmt::format("no component '{}'; {}", letter, kChoices[vector.size() - 1]));
    }
    components.emplace_back(vector[int(found % 3)]);
  }
  return Value::join(components);
}

/// The place that follows `passed`. The lines of an expression are taken to be indented alike, as in a YAML block.
SourceLocation after(SourceLocation location, std::string_view passed) {
  const size_t lineStart = passed.rfind('\n') + 1;
  if (location.line > 0) location.line += int(std::ranges::count(passed, '\n'));
  if (location.column > 0) location.column += int(passed.size() - lineStart);
  return location;
}

class Parser {
 public:
  Parser(const MaterialValue& source, const ShadingContext& context, Graph& graph, TextureReader& textures)
      : text_(source.expression),
        location_(source.location),
        images_(source.images),
        context_(context),
        graph_(graph),
        textures_(textures) {}

  Value whole() {
    if (text_.size() > kLongestExpression) {
      throw ExpressionError(fmt::format("too long: an expression may have {} characters", kLongestExpression));
    }
    const Value value = conditional();
    skipSpace();
    if (at_ < text_.size()) failExpecting("an operator");
    return value;
  }

  /// Where the text caused the ExpressionError that was thrown.
  [[nodiscard]] SourceLocation culprit() const { return after(location_, text_.substr(0, culprit_)); }

 private:
  Value conditional() {
    const Value condition = binary(1);
    const size_t start = skipSpace();
    if (!accept('?')) return condition;
    const Value yes = nested(&Parser::conditional);
    expect(':');
    const Value no = nested(&Parser::conditional);
    culprit_ = start;
    return choose(condition, yes, no);
  }

  Value binary(int lowestPrecedence) {
    Value left = unary();
    while (true) {
      const size_t start = skipSpace();
      const auto isNext = [&](const BinaryOperator& candidate) { return rest().starts_with(candidate.symbol); };
      const auto* found = std::ranges::find_if(kBinaryOperators, isNext);
      if (found == kBinaryOperators.end() || found->precedence < lowestPrecedence) return left;
      at_ += found->symbol.size();
      const Value right = binary(found->precedence + 1);
      culprit_ = start;
      left = found->apply(left, right);
    }
  }

  Value unary() {
    if (accept('-')) return -nested(&Parser::unary);
    if (accept('+')) return nested(&Parser::unary);
    if (accept('!')) return equal(nested(&Parser::unary), 0);
    Value value = primary();
    while (accept('.')) {
      if (!isLetter(peek())) failExpecting("components such as x or rgb");
      value = swizzle(value, name());
    }
    return value;
  }

  Value primary() {
    const size_t start = skipSpace();
    if (accept('(')) {
      const Value inner = nested(&Parser::conditional);
      expect(')');
      return inner;
    }
    if (accept('[')) {
      const std::vector<Value> parts = listUpTo(']');
      culprit_ = start;
      return Value::join(parts);
    }
    if (isDigit(peek()) || peek() == '.') return number();
    if (!isLetter(peek())) failExpecting("a value");
    const std::string_view word = name();
    if (word == "texture") return texture();
    if (accept('(')) return call(word, start);
    if (findIn(builtInFunctions(), word) != nullptr) failExpecting(fmt::format("'(' after '{}'", word));
    return lookUp(builtInVariables(), word, "variable").read(graph_, context_);
  }

  Value call(std::string_view word, size_t start) {
    const Function& function = lookUp(builtInFunctions(), word, "function", {"texture"});
    const std::vector<Value> arguments = accept(')') ? std::vector<Value>() : listUpTo(')');
    culprit_ = start;
    const int given = int(arguments.size()), fewest = function.fewestArguments, most = function.mostArguments;
    if (given >= fewest && given <= most) return function.call(arguments);
    const std::string wanted = fewest == most ? std::to_string(most) : fmt::format("{} to {}", fewest, most);
    throw ExpressionError(fmt::format("'{}' takes {} argument{}, not {}", word, wanted, most == 1 ? "" : "s", given));
  }

  /// Alpha is no component of a value, so `.a` is read here.
  Value texture() {
    expect('(');
    const std::string_view file = quoted("a file's name in quotes");
    TextureBinding binding{nullptr, culprit()};
    expect(',');
    const size_t start = skipSpace();
    const Value coordinates = nested(&Parser::conditional);
    culprit_ = start;
    if (coordinates.size() != 2) throw ExpressionError("expected two coordinates, such as uv or Po.xz");
    textureOptions(binding);
    if (!accept(')')) failExpecting("',' or ')'");
    const NamedImage* image = findIn<NamedImage>(images_, file);
    if (image == nullptr) throw InputError(binding.namedAt, fmt::format("there is no picture '{}'", file));
    binding.image = image->source;

    const size_t end = at_;
    if (!accept('.')) return textures_.read(binding, coordinates, textures_.defaultChannels());
    if (name() == "a") return textures_.read(binding, coordinates, Channels::kAlpha);
    at_ = end;
    return textures_.read(binding, coordinates, Channels::kRgb);
  }

  void textureOptions(TextureBinding& binding) {
    static const std::vector<std::string> kOptions{"repeat", "clamp", "mirror", "nearest"};  // Wrap's come first.
    for (size_t wraps = 0; accept(',');) {
      const std::string_view word = quoted("an option in quotes, such as \"clamp\"");
      const auto found = std::ranges::find(kOptions, word);
      if (found == kOptions.end()) {
        throw ExpressionError(fmt::format("unknown option '{}'; {}", word, suggestName(word, kOptions)));
      }
      if (word == "nearest") {
        binding.nearest = true;
        continue;
      }
      if (wraps == 2) throw ExpressionError("'texture' takes one wrap mode, or one for u and one for v");
      std::fill(binding.wrap.begin() + wraps++, binding.wrap.end(), Wrap(found - kOptions.begin()));
    }
  }

  std::string_view quoted(std::string_view wanted) {
    culprit_ = skipSpace();
    if (peek() != '"' && peek() != '\'') failExpecting(wanted);
    const size_t end = text_.find(peek(), at_ + 1);
    if (end == std::string_view::npos) throw ExpressionError("this quote is never closed");
    at_ = end + 1;
    return text_.substr(culprit_ + 1, end - culprit_ - 1);
  }

  std::vector<Value> listUpTo(char closing) {
    std::vector<Value> items;
    do {
      items.push_back(nested(&Parser::conditional));
    } while (accept(','));
    if (!accept(closing)) failExpecting(fmt::format("',' or '{}'", closing));
    return items;
  }

  Value number() {
    culprit_ = at_;
    float value = 0;
    const auto [end, error] = std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
    if (error == std::errc::result_out_of_range) throw ExpressionError("this number does not fit a 32-bit float");
    if (error != std::errc()) failExpecting("a value");
    at_ = end - text_.data();
    return value;
  }

  std::string_view name() {
    culprit_ = at_;
    while (isLetter(peek()) || isDigit(peek())) ++at_;
    return text_.substr(culprit_, at_ - culprit_);
  }

  Value nested(Value (Parser::*rule)()) {
    if (++depth_ > kDeepestNesting) {
      culprit_ = at_;
      throw ExpressionError(fmt::format("nested more than {} deep", kDeepestNesting));
    }
    const Value value = (this->*rule)();
    --depth_;
    return value;
  }

  [[nodiscard]] std::string_view rest() const { return text_.substr(at_); }
  [[nodiscard]] char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }

  size_t skipSpace() {
    while (isSpace(peek())) ++at_;
    return at_;
  }

  bool accept(char symbol) {
    skipSpace();
    if (peek() != symbol) return false;
    ++at_;
    return true;
  }

  void expect(char symbol) {
    if (!accept(symbol)) failExpecting(fmt::format("'{}'", symbol));
  }

  [[noreturn]] void failExpecting(std::string_view wanted) {
    culprit_ = at_;
    if (rest().empty()) throw ExpressionError(fmt::format("expected {}, but the expression ends", wanted));
    if (rest().starts_with(kNoBreakSpace)) throw ExpressionError(kNoBreakSpaceMistake);
    const std::string_view found = firstCharacters(rest(), std::min<size_t>(rest().find_first_of(" \t\r\n"), 20));
    throw ExpressionError(fmt::format("expected {}, not '{}'{}", wanted, found, hintFor(found)));
  }

  std::string_view text_;
  const SourceLocation& location_;
  const std::vector<NamedImage>& images_;
  const ShadingContext& context_;
  Graph& graph_;
  TextureReader& textures_;
  size_t at_ = 0, culprit_ = 0;
  int depth_ = 0;
};

}  // namespace

Value parseExpression(const MaterialValue& source, const ShadingContext& context, Graph& graph,
                      TextureReader& textures) {
  Parser parser(source, context, graph, textures);
  try {
    return parser.whole();
  } catch (const ExpressionError& error) {
    throw InputError(parser.culprit(), error.what());
  }
}

}  // namespace olema
