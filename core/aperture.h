// The shape of the lens's opening.
#pragma once

#include <vector>

#include "core/math.h"

namespace olema {

/// The unit disc, or a regular polygon with its corners on the unit circle. As on the screen, y is down.
class Aperture {
 public:
  /// Fewer than 3 `blades` leave the disc. A corner points up, until `rotation` degrees turn it counter-clockwise.
  Aperture(int blades, double rotation);

  /// Maps the unit square onto it, keeping areas in proportion, and keeping cells compact.
  [[nodiscard]] Vec2f pointAt(const Vec2f& square) const;

  /// How far a point lies outside it; negative inside.
  [[nodiscard]] float distanceTo(const Vec2f& point) const;

 private:
  std::vector<Vec2d> corners_;
};

}  // namespace olema
