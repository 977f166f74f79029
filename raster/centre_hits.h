// Rasterizes with one sample at the centre of each pixel, through a pinhole: for data that must not be blended.
#pragma once

#include <span>
#include <vector>

#include "core/grid.h"

namespace olema {

struct CentreHit {
  /// A value that the grid has at each vertex, interpolated in space and not on the screen.
  [[nodiscard]] float mix(const Column& values) const {
    return values[a] + toM * (values[m] - values[a]) + toC * (values[c] - values[a]);
  }

  int pixel;  ///< In the window, row by row.
  float inverseDepth;
  int a, m, c;  ///< The triangle's vertices.
  float toM, toC;
  bool back;
};

/// A grid at one time. Both of its sides are hit, and a sample exactly on an edge hits both neighbours.
struct CentreView {
  const Grid& grid;
  float time;  ///< From 0, as the shutter opens, up to 1.
  const Projection& projection;
  Rect window;
};

/// Replaces `hits`.
void listCentreHits(const CentreView& view, std::vector<CentreHit>& hits);

/// For hits on a grid's first key. Under an orthographic camera, depth and all else are linear on the screen, where
/// the pinhole that stands in for it would have them curve.
void straightenIfOrthographic(const Grid& grid, const Projection& projection, std::span<CentreHit> hits);

}  // namespace olema
