// Finds the vertices of a grid that any sample can see, so that the rest need no shading. It changes no pixel.
//
// A dense mesh has dozens of vertices to a pixel, most of them hidden or on quads that miss every sample. Rasterizing
// it once more, with numbers for colours, costs far less than shading those.
#pragma once

#include <vector>

#include "app/render/grid_loop.h"

namespace olema {

/// Whether so few of the grid's vertices are likely to show that looking for them pays.
bool isMostlyUnseen(const Grid& grid);

/// Takes the quads that nothing sees out of the slot's grid, spoils its colours, and sets its `visible`. `rasterizer`
/// draws flat micropolygons. It only reads `samples`.
void findVisibleVertices(const Rasterizer& rasterizer, SampleBuffer& samples, bool withNeighbours, GridSlot& slot);

}  // namespace olema
