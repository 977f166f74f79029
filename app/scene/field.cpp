#include "app/scene/field.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "app/scene/advice.h"

namespace olema {
namespace {

std::string describeValue(const YamlNode& node) {
  switch (node.kind) {
    case YamlNode::Kind::kNull: return "nothing";
    case YamlNode::Kind::kScalar: return inQuotes(node.text);
    case YamlNode::Kind::kList: return fmt::format("a list of {}", node.values.size());
    case YamlNode::Kind::kArray: return fmt::format("an array of shape ({})", fmt::join(node.array->shape, ", "));
    default: return "a map";
  }
}

}  // namespace

std::string Range::describeFor(double value) const {
  if (std::isnan(value)) return "a number";
  if (high < kLargestNumber) return fmt::format("from {:.10g} to {:.10g}", low, high);
  if (value > high) return fmt::format("at most {:g}", high);
  return low > 0 && value <= 0 ? "greater than 0" : fmt::format("at least {:g}", low);
}

std::optional<double> parseYamlNumber(std::string_view word) {
  if (!word.starts_with("0x") && !word.starts_with("0o")) return parseNumber(word);
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(word.begin() + 2, word.end(), value, word[1] == 'x' ? 16 : 8);
  if (error == std::errc::invalid_argument || end != word.end()) return std::nullopt;
  return error == std::errc() ? double(value) : std::numeric_limits<double>::infinity();
}

void Field::fail(const std::string& message) const { throw InputError(node_->location(), message); }

void Field::failExpecting(std::string_view wanted) const {
  fail(fmt::format("expected {}, not {}", wanted, describeValue(*node_)));
}

void Field::report(const std::string& message) const {
  attempt(mistakes_, [&] { fail(message); });
}

Field Field::required(std::string_view key) const {
  const Field value = (*this)[key];
  if (!value) fail(fmt::format("the key '{}' is missing", key));
  return value;
}

bool Field::holds(YamlNode::Kind kind, std::string_view wanted) const {
  if (*this && !is(kind) && !is(YamlNode::Kind::kNull)) attempt(mistakes_, [&] { failExpecting(wanted); });
  return is(kind);
}

Fields Field::keys() const {
  return holds(YamlNode::Kind::kMap, "a map of keys and values") ? Fields(node_->keys, mistakes_) : Fields();
}

Fields Field::values() const { return isMap() ? Fields(node_->values, mistakes_) : Fields(); }

bool Field::allowKeys(std::span<const std::string_view> known) const {
  bool allAreKnown = true;
  for (const Field key : keys()) {
    const std::string& name = key.text();
    if (std::ranges::find(known, name) != known.end()) continue;
    // Between braces, YAML ends a value at its first comma and takes the rest for a key.
    const bool isLeftOver =
        (*this)[name].is(YamlNode::Kind::kNull) && name.find_first_of("():.0123456789") != std::string::npos;
    key.report("unknown key; " + (isLeftOver
                                      ? "a value that holds a comma needs quotes, and a colon needs a space after it"
                                      : adviceOnKey(name, {known.begin(), known.end()})));
    allAreKnown = false;
  }
  return allAreKnown;
}

void Field::allowEither(std::string_view first, std::string_view second) const {
  if ((*this)[first] && (*this)[second]) {
    (*this)[second].report(fmt::format("'{}' and '{}' contradict each other; give only one", first, second));
  }
}

Fields Field::items() const {
  return holds(YamlNode::Kind::kList, "a list, in [ ] or with a dash before each item")
             ? Fields(node_->values, mistakes_)
             : Fields();
}

Fields Field::items(size_t count, std::string_view wanted) const {
  if (!isList() || node_->values.size() != count) failExpecting(wanted);
  return items();
}

const std::string& Field::text() const {
  if (!isScalar()) failExpecting("a name");
  return node_->text;
}

double Field::number(Range range) const {
  if (!isScalar()) failExpecting("a number");
  const std::optional<double> value = parseYamlNumber(node_->text);
  if (!value || std::isnan(*value)) fail(notANumber(node_->text));
  if (*value < range.low || *value > range.high) {
    fail(fmt::format("must be {}, not {}", range.describeFor(*value), node_->text));
  }
  return *value;
}

double Field::number(Range range, double fallback) const {
  return readOr(fallback, [&](Field field) { return field.number(range); });
}

int64_t Field::integer(Range range) const {
  const double value = number(range);
  if (value != std::floor(value)) failExpecting("a whole number");
  return int64_t(value);
}

int64_t Field::integer(Range range, int64_t fallback) const {
  return readOr(fallback, [&](Field field) { return field.integer(range); });
}

bool Field::boolean(bool fallback) const {
  return readOr(fallback, [](Field field) {
    const std::string word = lowerCase(field.node()->text);
    if (word == "true" || word == "yes" || word == "on") return true;
    if (word == "false" || word == "no" || word == "off") return false;
    field.failExpecting("true or false");
  });
}

Vec2d Field::pair(Range range) const {
  const auto parts = items(2, "two numbers in brackets");
  return {parts[0].number(range), parts[1].number(range)};
}

Vec3d Field::vector(Range range) const {
  if (const auto advice = adviceOnVector(node_->text)) fail(*advice);
  if (is(YamlNode::Kind::kNull)) fail("expected three numbers, such as [0, 1, 0], not nothing; a # starts a comment");
  const auto parts = items(3, "three numbers, such as [0, 1, 0]");
  return {parts[0].number(range), parts[1].number(range), parts[2].number(range)};
}

Vec3d Field::filledVector(Range range) const {
  if (!isScalar() || adviceOnVector(text())) return vector(range);
  // A word is more likely a colour's name than a mistyped number.
  if (text().find_first_of("0123456789.") == std::string::npos || text().starts_with('#')) {
    failExpecting("a number or three, such as [1, 0.5, 0]");
  }
  return Vec3d(number(range));
}

size_t Field::choice(const std::vector<std::string>& names) const {
  const auto found = std::ranges::find(names, lowerCase(text()));
  if (found == names.end()) fail(fmt::format("unknown value {}; {}", inQuotes(text()), adviceOnName(text(), names)));
  return found - names.begin();
}

}  // namespace olema
