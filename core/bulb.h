// A small light that is out of focus.
#pragma once

#include "core/projection.h"

namespace olema {

/// A connected part of an emitting surface, which few of the samples under its blur will hit.
struct Bulb {
  /// Pixels from a pixel within which lie all the samples that decide how much of its light that pixel gets.
  [[nodiscard]] int reach() const { return int(2.25F * radius) + 8; }
  /// In pixels. The hits that a pinhole sees in one such cell are spread as one.
  [[nodiscard]] float cellWidth() const { return std::max(radius / 16, 1.0F); }

  Rect blurred;  ///< Holds it at any time, through any point of the lens.
  Rect sharp;    ///< The same through a pinhole.
  Interval depth;
  float radius = 0;                        ///< Of its greatest circle of confusion, in pixels.
  float spread = 0;                        ///< The fraction of its hits' light that is spread over their circles.
  float viewsNeeded = 0, lesserViews = 0;  ///< As a Grid has them.
};

}  // namespace olema
