// The oracle: tests every sample against every triangle, with no bounds, vectors or 16-bit arithmetic.
#pragma once

#include <vector>

#include "tests/raster/fixtures.h"

namespace olema {

// Under a rolling shutter, both take every vertex at the moment of the sample's own row.

/// Samples in the order of `forEachSample`.
struct Drawing {
  std::vector<StoredSample> samples;
  int64_t hits = 0;
};

/// Snaps the vertices, so its coverage is exactly the kernels'. They must lie past the near plane.
Drawing drawSnapped(const Grids& grids, const RasterSetup& setup, const Rect& pixels);

/// Casts a ray for each sample, so it needs no projection, and differs from the kernels within a subpixel of an edge.
Drawing castRays(const Grids& grids, const RasterSetup& setup, const Rect& pixels);

}  // namespace olema
