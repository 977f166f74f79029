// How finely a patch is shaded when that is decoupled from how it is diced.
#pragma once

#include "core/grid.h"
#include "core/grid_patch.h"
#include "tessellate/instance.h"

namespace olema {

/// The columns and rows of cells that give the instance's shading rate, as the lens's centre sees the patch at
/// mid-shutter. Where that view is much smaller than the one as the shutter opens or closes, half of that one counts;
/// and beside or behind the eye, the view of a camera turned that way.
Imath::V2i shadingCellsOf(const Instance& instance, const Grid& grid, const GridPatch& patch);

}  // namespace olema
