// Reading typed, checked values from a YAML tree.
#pragma once

#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "app/io/text.h"
#include "app/io/yaml_tree.h"
#include "core/math.h"

namespace olema {

/// The numbers that a key accepts, ends included.
struct Range {
  double low, high;
};
constexpr Range kAnyNumber{-kLargestNumber, kLargestNumber};
constexpr Range kNotNegative{0, kLargestNumber};
constexpr Range kPositive{1 / kLargestNumber, kLargestNumber};
constexpr Range kZeroToOne{0, 1};

/// A value in a scene, or the absence of one. Each reader throws an InputError that names the place and what would be
/// right. Those with a fallback, and those of maps and lists, accept an absent field; the others need a present one.
class Field {
 public:
  Field(const YamlNode* node = nullptr) : node_(node) {}

  explicit operator bool() const { return node_ != nullptr; }
  [[nodiscard]] const YamlNode* node() const { return node_; }
  [[nodiscard]] bool isScalar() const { return is(YamlNode::Kind::kScalar); }
  [[nodiscard]] bool isList() const { return is(YamlNode::Kind::kList); }
  [[nodiscard]] bool isMap() const { return is(YamlNode::Kind::kMap); }
  [[noreturn]] void fail(const std::string& message) const;
  /// `wanted` is such as "a number".
  [[noreturn]] void failExpecting(std::string_view wanted) const;

  // Maps. A key with nothing after it counts as an empty map or list.
  Field operator[](std::string_view key) const { return isMap() ? node_->find(key) : nullptr; }
  [[nodiscard]] Field required(std::string_view key) const;
  [[nodiscard]] std::span<const YamlNode* const> keys() const;
  /// Refuses all other keys.
  void allowKeys(std::initializer_list<std::string_view> known) const;
  /// Refuses a map that has both.
  void allowEither(std::string_view first, std::string_view second) const;

  [[nodiscard]] std::span<const YamlNode* const> items() const;
  /// A list of exactly `count`; `wanted` describes it.
  [[nodiscard]] std::span<const YamlNode* const> items(size_t count, std::string_view wanted) const;

  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] double number(Range range = kAnyNumber) const;
  [[nodiscard]] double number(Range range, double fallback) const { return *this ? number(range) : fallback; }
  [[nodiscard]] int64_t integer(Range range) const;
  [[nodiscard]] int64_t integer(Range range, int64_t fallback) const { return *this ? integer(range) : fallback; }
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
    return *this ? Enum(choice(names)) : fallback;
  }

 private:
  [[nodiscard]] bool is(YamlNode::Kind kind) const { return node_ != nullptr && node_->kind == kind; }
  [[nodiscard]] bool isEmpty() const { return node_ == nullptr || is(YamlNode::Kind::kNull); }

  const YamlNode* node_;
};

}  // namespace olema
