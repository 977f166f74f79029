// How much of each light a batch of points sees.
#pragma once

#include "core/shadow_map.h"

namespace olema {

/// Fills a column for each of the receivers' shadows, from 0 to 1, for whichever side of the surface the light is on.
/// A point's value depends on its own lattice alone. Reads positions and normals.
void findVisibility(const SurfacePoints& points, const Receivers& receivers, Column* visibility);

}  // namespace olema
