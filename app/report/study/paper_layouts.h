// Interval and Interleave with their lanes filled as in Fatahalian et al. 2009, section 4.2: one quad at a time,
// against a vector of strata or tuples. They are here to be timed beside the renderer's own kernels, whose bits they
// match.
//
// They draw only what such a study needs: double-sided grids of at most two keys, wholly inside the tile and beyond the
// near plane, whose quads are under 64 pixels wide, and no rolling shutter.
#pragma once

#include "raster/rasterizer.h"

namespace olema {

// `setup` must outlive each of these.

std::unique_ptr<Rasterizer> makeIntervalAcrossStrata(const RasterSetup& setup);
/// The pattern's tile is 1, 2, 4 or 8 pixels wide.
std::unique_ptr<Rasterizer> makeInterleaveAcrossTuples(const RasterSetup& setup);

}  // namespace olema
