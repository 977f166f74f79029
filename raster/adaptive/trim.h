// Spares a rasterizer the micropolygons that adaptive antialiasing does not need.
#pragma once

#include "core/grid.h"
#include "raster/adaptive/importance_map.h"

namespace olema {

/// Takes out of a grid the quads that miss every important pixel. Returns whether any is left.
bool trimToImportant(Grid& grid, const ImportanceMap& map, const Projection& projection);

}  // namespace olema
