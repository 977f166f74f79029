// Writes the expressions that stand for a model's own materials.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "core/scene/material.h"

namespace olema {

/// A picture, and how it lies on a surface.
struct PlacedImage {
  /// The same, moved along the picture's own axes.
  [[nodiscard]] PlacedImage shifted(const Vec2f& by) const;

  NamedImage image;  ///< Its name is ignored: a file's name never enters an expression.
  SourceLocation namedAt;
  std::string coordinates = "uv";
  Vec2f perU{1, 0}, perV{0, 1}, offset{0};  ///< From the coordinates to the picture.
  std::array<std::string, 2> wraps{"repeat", "repeat"};
  bool nearest = false;
};

/// A constant, or the text of an expression and the pictures that it reads.
class Formula {
 public:
  Formula(float number) : value_(number) {}
  Formula(const Vec3f& vector) : value_(vector) {}
  static Formula variable(const std::string& name) { return Formula(MaterialValue(name, {})); }
  /// `channels` are such as `rgb` or `a`; with none, the slot decides.
  static Formula texture(const PlacedImage& placed, std::string_view channels);
  /// 1 where `value` is at least `edge`, and otherwise 0.
  static Formula step(float edge, const Formula& value);

  friend Formula operator*(const Formula& a, const Formula& b);
  friend Formula operator+(const Formula& a, const Formula& b);

  [[nodiscard]] operator MaterialValue() const { return value_; }

 private:
  explicit Formula(MaterialValue value) : value_(std::move(value)) {}

  [[nodiscard]] bool is(float number) const { return value_.isConstant() && value_.constant == Vec3f(number); }
  [[nodiscard]] std::string text() const;
  static Formula join(const Formula& a, std::string_view symbol, const Formula& b);

  MaterialValue value_;
};

/// The colour of a normal map whose slopes are `scale` times those of `color`.
Formula withSlopesScaled(const Formula& color, float scale);

}  // namespace olema
