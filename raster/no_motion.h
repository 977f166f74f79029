// The three kernels of the 2D rasterizer, which differ in how they fill vector lanes and in no pixel.
#pragma once

#include "raster/kernel/stamp_table.h"
#include "raster/rasterizer.h"

namespace olema {

// `setup` must outlive each of these.

/// A quad in each lane, and all lanes wait for the largest box.
std::unique_ptr<Rasterizer> makeLockstepRasterizer(const RasterSetup& setup);
/// A quad in each lane, and a lane that finishes takes the next quad.
std::unique_ptr<Rasterizer> makeRepackRasterizer(const RasterSetup& setup);
/// One quad at a time, with a sample in each lane.
std::unique_ptr<Rasterizer> makeStampRasterizer(const RasterSetup& setup);

using DrawWithTable = void (*)(const Grid&, const RasterSetup&, const StampTable&, const Tile&, Counters&);

/// For a kernel that needs only the pattern's positions.
std::unique_ptr<Rasterizer> makeTableRasterizer(const RasterSetup& setup, DrawWithTable kernel);

}  // namespace olema
