// The places on a grid where one sample a pixel is not enough (Barringer and Akenine-Möller 2013, section 5.1).
#pragma once

#include "core/grid.h"
#include "tessellate/instance.h"

namespace olema {

/// Replaces `bounds` with ones that hold every silhouette, boundary and crease, however thin its surface; and the whole
/// of each patch that is blurred or lets light through. `points` have positions and normals. `mayBeClear` says which
/// vertices may not be opaque, and is null if none. A patch's bounds do not depend on the others in its batch.
void findOutlines(const Instance& instance, std::span<const Patch> patches, const Grid& grid,
                  const SurfacePoints& points, const std::function<bool(int vertex)>& mayBeClear,
                  std::vector<ScreenBound>& bounds);

}  // namespace olema
