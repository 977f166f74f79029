#include "core/aperture.h"

#include <cmath>
#include <numbers>

namespace olema {
namespace {

/// The direction at an angle within 45 degrees of the x axis. A series, since libm's last bit varies with the CPU.
Vec2d direction(double angle) {
  Vec2d sum(0, 0), term(1, 0);
  for (int order = 1; order <= 12; ++order) {
    sum += term;
    term = Vec2d(-term.y, term.x) * (angle / order);
  }
  return sum;
}

/// At any angle, in quarter turns from the x axis towards the y axis.
Vec2d directionAfter(double quarters) {
  const double whole = std::round(quarters);
  Vec2d turned = direction((quarters - whole) * std::numbers::pi / 2);
  for (int64_t i = int64_t(whole) & 3; i > 0; --i) turned = {-turned.y, turned.x};
  return turned;
}

}  // namespace

Aperture::Aperture(int blades, double rotation) {
  for (int i = 0; i < blades && blades >= 3; ++i) {
    corners_.push_back(directionAfter(4.0 * i / blades - 1 - std::fmod(rotation, 360) / 90));
  }
}

float Aperture::distanceTo(const Vec2f& point) const {
  if (corners_.empty()) return std::sqrt(point.length2()) - 1;
  const double toSides = std::sqrt((corners_[0] + corners_[1]).length2()) / 2;
  double farthest = 0;
  for (size_t i = 0; i < corners_.size(); ++i) {
    farthest = std::max(farthest, (corners_[i] + corners_[i + 1 < corners_.size() ? i + 1 : 0]).dot(Vec2d(point)));
  }
  return float(farthest / (2 * toSides) - toSides);
}

// Shirley and Chiu's concentric map: each square round the centre becomes a circle, or here a polygon too.
Vec2f Aperture::pointAt(const Vec2f& square) const {
  const double a = 2.0 * square.x - 1, b = 2.0 * square.y - 1;
  if (a == 0 && b == 0) return {0, 0};
  const bool level = std::abs(a) > std::abs(b);
  if (corners_.empty()) {
    if (level) return Vec2f(direction(std::numbers::pi / 4 * b / a) * a);
    const Vec2d turned = direction(std::numbers::pi / 4 * a / b) * b;
    return {float(turned.y), float(turned.x)};
  }
  const double radius = level ? a : b;
  const double eighths = (level ? 1 + b / a : 3 - a / b) + (radius < 0 ? 4 : 0);
  const double edges = eighths / 8 * double(corners_.size());
  const auto edge = size_t(edges);
  const Vec2d &from = corners_[edge % corners_.size()], &to = corners_[(edge + 1) % corners_.size()];
  return Vec2f((from + (to - from) * (edges - double(edge))) * std::abs(radius));
}

}  // namespace olema
