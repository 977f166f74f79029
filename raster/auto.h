// How `auto` chooses a kernel for each grid.
#pragma once

#include "raster/rasterizer.h"

namespace olema {

enum class Kernel { kStamp, kInterval, kInterleave };

/// The 2D kernel if the grid is still and in focus; otherwise the 5D one that a cost model expects to be quicker.
Kernel chooseKernel(const Grid& grid, const RasterSetup& setup);

}  // namespace olema
