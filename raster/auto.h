// How `auto` chooses a kernel for each grid.
#pragma once

#include "raster/rasterizer.h"

namespace olema {

enum class AutoChoice { kStamp, kInterval, kInterleave };

/// What the 5D kernels would do for one quad of a grid in one stratum, guessed from the grid's bound and blur.
struct KernelWork {
  float blocks;  ///< That InterleaveUVT looks up, over the stratum's tuples.
  float hits;
  float tests;  ///< That Interval makes.
};

KernelWork estimateWork(const Grid& grid, const RasterSetup& setup);

/// The 2D kernel if the grid is still and in focus; otherwise the 5D one that a cost model expects to be quicker.
AutoChoice chooseKernel(const Grid& grid, const RasterSetup& setup);

}  // namespace olema
