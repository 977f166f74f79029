// Finds the points of surfaces that a sharp frame shows at some places, and follows them to other frames.
#pragma once

#include "app/render/passes/visibility.h"

namespace olema {

/// Immutable. `frame` must outlive it.
class PointTracker {
 public:
  /// `pixels` lie within the frame, and count from its top left corner.
  PointTracker(const PreparedFrame& frame, std::span<const Vec2f> pixels);

  /// One for each of those.
  [[nodiscard]] std::vector<TrackedPoint> follow(const NeighbourFrame& other) const;

 private:
  /// A point on a triangle of one of the batches' grids; or, with no batch, on the backdrop.
  struct Anchor {
    Vec2f place;  ///< In subpixels from the projection's centre.
    int batch = -1;
    float rank = 0;  ///< Its inverse depth, with the bias that the rasterizers give a back.
    CentreHit hit{};
  };

  [[nodiscard]] int instanceOf(const Anchor& anchor) const;
  [[nodiscard]] std::vector<Landing> landingsIn(const NeighbourFrame& other) const;

  const PreparedFrame& frame_;
  std::vector<Anchor> anchors_;
  std::vector<Batch> batches_;
  std::vector<std::vector<size_t>> anchorsOn_;  ///< For each batch.
};

}  // namespace olema
