// Draws grids into a tile of a shadow map.
#pragma once

#include "core/shadow_map.h"
#include "raster/centre_hits.h"

namespace olema {

/// For one thread. The projection's pixels are the tile's texels, apron included.
class ShadowCanvas {
 public:
  static constexpr Rect kWindow{0, 0, ShadowTile::kStride, ShadowTile::kStride};

  ShadowCanvas(const Projection& projection, int moments) : projection_(projection), moments_(moments) {}

  /// `opacity` is that of each vertex, or null for an opaque grid.
  void draw(const Grid& grid, const Column* opacity);
  [[nodiscard]] ShadowTile finish(bool withPeaks) &&;

 private:
  void addVeil(size_t texel, float inverseDepth, float transmittance);

  const Projection& projection_;
  int moments_;
  ShadowTile tile_;
  std::vector<CentreHit> hits_;
};

}  // namespace olema
