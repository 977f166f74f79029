#include "app/model/formula.h"

#include <fmt/format.h>

#include <cmath>

#include "app/file/text.h"

namespace olema {
namespace {

/// The parser refuses what a float cannot hold in full.
std::string numberText(float number) {
  const float usable = std::clamp(number, -float(kLargestNumber), float(kLargestNumber));
  return std::isnormal(usable) ? fmt::format("{}", usable) : "0";
}

std::string pairText(const Vec2f& pair) { return fmt::format("[{}, {}]", numberText(pair.x), numberText(pair.y)); }

std::string placeText(const PlacedImage& placed) {
  if (placed.perU == Vec2f(1, 0) && placed.perV == Vec2f(0, 1) && placed.offset == Vec2f(0)) return placed.coordinates;
  return fmt::format("{0}.x * {1} + {0}.y * {2} + {3}", placed.coordinates, pairText(placed.perU),
                     pairText(placed.perV), pairText(placed.offset));
}

}  // namespace

PlacedImage PlacedImage::shifted(const Vec2f& by) const {
  PlacedImage moved = *this;
  moved.offset += by;
  return moved;
}

Formula Formula::texture(const PlacedImage& placed, std::string_view channels) {
  NamedImage image = placed.image;
  // Formulas are joined as text, so the name must tell this picture from any other.
  image.name = fmt::format("{}", fmt::ptr(image.source.get()));
  MaterialValue value(
      fmt::format("texture('{}', {}, '{}', '{}'{}){}{}", image.name, placeText(placed), placed.wraps[0],
                  placed.wraps[1], placed.nearest ? ", 'nearest'" : "", channels.empty() ? "" : ".", channels),
      placed.namedAt);
  value.images.push_back(std::move(image));
  return Formula(std::move(value));
}

Formula Formula::step(float edge, const Formula& value) {
  if (value.value_.isConstant()) return value.value_.constant.x >= edge ? 1.0F : 0.0F;
  return join(value, ">=", edge);
}

Formula operator*(const Formula& a, const Formula& b) {
  if (a.is(0) || b.is(1)) return a;
  if (b.is(0) || a.is(1)) return b;
  return a.value_.isConstant() && b.value_.isConstant() ? a.value_.constant * b.value_.constant
                                                        : Formula::join(a, "*", b);
}

Formula operator+(const Formula& a, const Formula& b) {
  if (a.is(0)) return b;
  if (b.is(0)) return a;
  return a.value_.isConstant() && b.value_.isConstant() ? a.value_.constant + b.value_.constant
                                                        : Formula::join(a, "+", b);
}

std::string Formula::text() const {
  if (!value_.isConstant()) return value_.expression;
  const Vec3f& vector = value_.constant;
  if (vector == Vec3f(vector.x)) return numberText(vector.x);
  return fmt::format("[{}, {}, {}]", numberText(vector.x), numberText(vector.y), numberText(vector.z));
}

Formula Formula::join(const Formula& a, std::string_view symbol, const Formula& b) {
  MaterialValue joined = a.value_.images.empty() ? b.value_ : a.value_;
  if (!a.value_.images.empty()) {
    joined.images.insert(joined.images.end(), b.value_.images.begin(), b.value_.images.end());
  }
  joined.expression = fmt::format("({} {} {})", a.text(), symbol, b.text());
  return Formula(std::move(joined));
}

Formula withSlopesScaled(const Formula& color, float scale) {
  const float middle = (1 - scale) / 2;
  return color * Vec3f(scale, scale, 1) + Vec3f(middle, middle, 0);
}

}  // namespace olema
