// What a grid's vertices need to look up their shadows.
#pragma once

#include "core/grid.h"
#include "core/shadow_map.h"
#include "tessellate/instance.h"

namespace olema {

/// Sets all but the shadows, for the grid that was diced from a batch and its points' positions and normals.
void describeReceivers(const Instance& instance, std::span<const Patch> patches, const Grid& grid,
                       const SurfacePoints& points, Receivers& receivers);

}  // namespace olema
