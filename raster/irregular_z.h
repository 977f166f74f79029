// An irregular Z-buffer (Johnson and others, 2005): samples at any places on the screen, through a pinhole.
#pragma once

#include <span>

#include "raster/centre_hits.h"

namespace olema {

/// Its hits are those that `listCentreHits` would find, were a pixel's centre at each place.
class IrregularZ {
 public:
  struct Point {
    Vec2f place;         ///< Within the frame, in subpixels from the projection's centre.
    float inverseDepth;  ///< Nothing farther hits it.
  };

  /// The points in the order of their bins, and a vector more. Bins run along a row, and then down.
  struct Bins {
    /// The bins that some pixels touch.
    [[nodiscard]] Rect under(const Rect& pixels) const;
    /// Where a bin's points start.
    [[nodiscard]] int start(int column, int row) const { return starts[size_t(row) * columns + column]; }

    Rect window;      ///< The pixels that hold the points.
    Imath::V2i bits;  ///< A bin is 2 to this power pixels wide, and high.
    int columns = 0;
    std::vector<int> starts, indices;
    std::vector<float> x, y, inverseDepth;
  };

  /// The projection must outlive its use.
  void reset(const Projection& projection, std::span<const Point> points);
  void setInverseDepth(int point, float inverseDepth) { bins_.inverseDepth[slots_[point]] = inverseDepth; }

  [[nodiscard]] const Rect& window() const { return bins_.window; }
  [[nodiscard]] bool hides(const ScreenBound& bound) const;
  /// Replaces `hits` with those on a grid's first key. A hit's `pixel` is the index of its point.
  void listHits(const Grid& grid, std::vector<CentreHit>& hits) const;

 private:
  const Projection* projection_ = nullptr;
  Bins bins_;
  std::vector<int> slots_;  ///< Where each point is among the bins'.
};

}  // namespace olema
