// Finds a batch's patches in the grid that was diced from it.
#pragma once

#include "core/grid_patch.h"
#include "tessellate/dice/lattice.h"

namespace olema {

/// Calls `visit(patch, place)` for each.
template <class Visit>
void forEachGridPatch(std::span<const Patch> patches, Visit visit) {
  const size_t lattices = patches.size() - SingleQuads(patches).count();
  int first = 0;
  for (const Patch& patch : patches.first(lattices)) {
    visit(patch, GridPatch{first, 1, patch.quadsAlong(0) + 1, patch.quadsAlong(0), patch.quadsAlong(1)});
    first += patch.latticePoints(0);
  }
  for (size_t start = lattices; start < patches.size(); start += kMaxLanes) {
    const int size = std::min(int(patches.size() - start), kMaxLanes);
    for (int quad = 0; quad < size; ++quad) visit(patches[start + quad], GridPatch{first + quad, size, 2 * size, 1, 1});
    first += 4 * size;
  }
}

}  // namespace olema
