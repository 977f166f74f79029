// Chooses the points at which a grid is shaded, where fewer than its vertices serve.
//
// A model's bevels and pipes are slivers, many to a pixel. Each is shaded along its middle, for both its sides at once.
#pragma once

#include "app/render/grid_loop.h"
#include "core/point_subset.h"

namespace olema {

/// The slot's visible vertices, with those of slivers in pairs if `pairsSlivers`. Empty if that is each vertex alone.
std::vector<PointPair> verticesToShade(const GridSlot& slot, bool pairsSlivers);

}  // namespace olema
