// Finds the vertices of a grid that any sample can see, so that the rest need no shading. It changes no pixel.
//
// A dense mesh has dozens of vertices to a pixel, most of them hidden or on quads that miss every sample. Rasterizing
// it once more, with numbers for colours, costs far less than shading those.
#pragma once

#include "app/render/grid_loop.h"

namespace olema {

/// Where that pays: takes the quads that nothing sees out of the slot's grid, spoils its colours, and sets its
/// `visible`. It only reads `samples`.
void skipUnseenVertices(const PreparedFrame& frame, SampleBuffer& samples, GridSlot& slot);

}  // namespace olema
