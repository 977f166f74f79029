// Snapping may turn over a triangle that is thinner than a subpixel, which folds its surface. A sample in the fold
// meets the surface three times. That shows only if it is partly clear.
#pragma once

#include <vector>

#include "raster/rasterizer.h"

namespace olema {

/// A hit on the side of a sliver that was hidden before it was snapped.
struct TurnedHit {
  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the implied comparison with 0 for a pointer.
  auto operator<=>(const TurnedHit&) const = default;

  int sample;
  float inverseDepth;
  float asDrawn;    ///< With the bias of a back; 0 if that side is not drawn.
  float tolerance;  ///< How far the inverse depths of the fold's other hits may differ.
};

/// Scratch memory for one thread.
class Slivers {
 public:
  /// Adds to `found` those of a grid's turned hits that are not hidden. The grid is left as it was.
  void list(const Rasterizer& rasterizer, Grid& grid, const Tile& tile, std::vector<TurnedHit>& found);

 private:
  void find(const Grid& grid);

  std::array<std::vector<QuadRun>, 2> runs_;  ///< Of those that show their fronts before snapping, and their backs.
  std::vector<ListedHit> hits_;
};

}  // namespace olema
