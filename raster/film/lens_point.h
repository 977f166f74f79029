// The point of the lens through which a sample saw what it hit.
#pragma once

#include "core/bulb.h"
#include "raster/rasterizer.h"

namespace olema {

/// It is the sample's own, moved to the level of the pattern that the bulb was drawn at.
Vec2f lensPointOf(const RasterSetup& setup, const Bulb& bulb, int x, int y, int stratum);

}  // namespace olema
