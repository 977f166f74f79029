// The points and quads of a patch's lattice.
#pragma once

#include <span>

#include "core/grid.h"
#include "tessellate/patch.h"

namespace olema {

// Each takes the patches of a batch, whose lattices lie one after another, row by row.

/// Evenly spaced between each patch's corners, and `apron` points beyond.
void listLatticePoints(std::span<const Patch> patches, int apron, FacePoints& points);

/// For each point on the border of a lattice without apron: its index, and the vertex of the patch's side that it is
/// snapped to, on the face that owns that. Where a side has fewer segments than the lattice, quads collapse.
void listBorderPoints(std::span<const Patch> patches, ColumnOf<int32_t>& indices, FacePoints& points);

/// Sets the grid's runs and counts.
void listQuads(std::span<const Patch> patches, bool asTriangles, Grid& grid);

/// Copies lattices that have an apron of 1, and leaves the apron out.
void trimAprons(std::span<const Patch> patches, const Column3& from, Column3& to);

/// The normals, of no set length, of lattices that have an apron of 1; where there is none, those of `fallback`.
void findLatticeNormals(std::span<const Patch> patches, const Column3& positions, const Column3& fallback,
                        Column3& normals);

}  // namespace olema
