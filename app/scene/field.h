// Reading typed, checked values from a YAML tree.
#pragma once

#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "app/file/mistakes.h"
#include "app/file/text.h"
#include "app/scene/yaml/yaml_tree.h"
#include "core/math.h"

namespace olema {

/// The numbers that a key accepts, ends included.
struct Range {
  /// What a number that is outside it must be, for a message.
  [[nodiscard]] std::optional<std::string> whyNot(double value) const {
    return value >= low && value <= high ? std::nullopt : std::optional(describeFor(value));
  }
  [[nodiscard]] std::string describeFor(double value) const;

  double low, high;
};
constexpr Range kAnyNumber{-kLargestNumber, kLargestNumber};
constexpr Range kNotNegative{0, kLargestNumber};
constexpr Range kPositive{1 / kLargestNumber, kLargestNumber};
constexpr Range kZeroToOne{0, 1};

/// As `parseNumber`, or in YAML's hexadecimal or octal: 0xFF or 0o17.
std::optional<double> parseYamlNumber(std::string_view word);

class Fields;

/// A value in a scene, or the absence of one. Each reader throws an InputError that names the place and what would be
/// right. Those with a fallback, and those of maps and lists, accept an absent field; the others need a present one.
///
/// If there are `mistakes` to add to, the former go on after one as if the field were absent, so one reading finds all.
class Field {
 public:
  Field(const YamlNode* node = nullptr, Mistakes* mistakes = nullptr) : node_(node), mistakes_(mistakes) {}

  explicit operator bool() const { return node_ != nullptr; }
  [[nodiscard]] const YamlNode* node() const { return node_; }
  [[nodiscard]] Mistakes* mistakes() const { return mistakes_; }
  [[nodiscard]] bool isScalar() const { return is(YamlNode::Kind::kScalar); }
  [[nodiscard]] bool isList() const { return is(YamlNode::Kind::kList); }
  [[nodiscard]] bool isArray() const { return is(YamlNode::Kind::kArray); }
  [[nodiscard]] bool isMap() const { return is(YamlNode::Kind::kMap); }

  [[noreturn]] void fail(const std::string& message) const;
  /// `wanted` is such as "a number".
  [[noreturn]] void failExpecting(std::string_view wanted) const;
  /// Fails, unless mistakes are being gathered.
  void report(const std::string& message) const;
  /// `read(*this)`; or `fallback`, if the field is absent or its mistake has been gathered.
  template <class Value, class Read>
  [[nodiscard]] Value readOr(Value fallback, const Read& read) const {
    if (*this) attempt(mistakes_, [&] { fallback = read(*this); });
    return fallback;
  }
  template <class Read>
  [[nodiscard]] auto readIfGiven(const Read& read) const {
    return readOr(std::optional<decltype(read(*this))>(), read);
  }

  // Maps. A key with nothing after it counts as an empty map or list.
  Field operator[](std::string_view key) const { return {isMap() ? node_->find(key) : nullptr, mistakes_}; }
  [[nodiscard]] Field required(std::string_view key) const;
  [[nodiscard]] Fields keys() const;
  /// In the order of the keys.
  [[nodiscard]] Fields values() const;
  /// Reports all other keys, and returns whether there are none.
  bool allowKeys(std::span<const std::string_view> known) const;
  bool allowKeys(std::initializer_list<std::string_view> known) const { return allowKeys(std::span(known)); }
  /// Reports a map that has both.
  void allowEither(std::string_view first, std::string_view second) const;

  [[nodiscard]] Fields items() const;
  /// A list of exactly `count`; `wanted` describes it.
  [[nodiscard]] Fields items(size_t count, std::string_view wanted) const;

  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] double number(Range range = kAnyNumber) const;
  [[nodiscard]] double number(Range range, double fallback) const;
  [[nodiscard]] int64_t integer(Range range) const;
  [[nodiscard]] int64_t integer(Range range, int64_t fallback) const;
  [[nodiscard]] bool boolean(bool fallback) const;
  [[nodiscard]] Vec2d pair(Range range = kAnyNumber) const;
  [[nodiscard]] Vec3d vector(Range range = kAnyNumber) const;
  /// Three numbers, or one for all three.
  [[nodiscard]] Vec3d filledVector(Range range = kAnyNumber) const;

  /// The index in `names` of the text, whatever its case.
  [[nodiscard]] size_t choice(const std::vector<std::string>& names) const;
  /// `names` are in the order of the enumeration.
  template <class Enum>
  [[nodiscard]] Enum choice(const std::vector<std::string>& names, Enum fallback) const {
    return readOr(fallback, [&](Field field) { return Enum(field.choice(names)); });
  }

 private:
  [[nodiscard]] bool is(YamlNode::Kind kind) const { return node_ != nullptr && node_->kind == kind; }
  /// Reports a field that holds something, but not of that kind.
  [[nodiscard]] bool holds(YamlNode::Kind kind, std::string_view wanted) const;

  const YamlNode* node_;
  Mistakes* mistakes_;
};

/// The items of a list, or the keys or values of a map.
class Fields {
 public:
  using Nodes = std::span<const YamlNode* const>;

  struct Iterator {
    Field operator*() const { return {*at, mistakes}; }
    void operator++() { ++at; }
    bool operator==(const Iterator&) const = default;

    Nodes::iterator at;
    Mistakes* mistakes;
  };

  Fields(Nodes nodes = {}, Mistakes* mistakes = nullptr) : nodes_(nodes), mistakes_(mistakes) {}

  [[nodiscard]] size_t size() const { return nodes_.size(); }
  [[nodiscard]] bool empty() const { return nodes_.empty(); }
  Field operator[](size_t index) const { return {nodes_[index], mistakes_}; }
  [[nodiscard]] Iterator begin() const { return {nodes_.begin(), mistakes_}; }
  [[nodiscard]] Iterator end() const { return {nodes_.end(), mistakes_}; }

 private:
  Nodes nodes_;
  Mistakes* mistakes_;
};

}  // namespace olema
