// The points and quads of a patch's lattice.
#pragma once

#include <span>

#include "core/grid.h"
#include "tessellate/split/patch.h"

namespace olema {

// Each takes the patches of a batch, whose lattices lie one after another, row by row.

/// Evenly spaced between each patch's corners, and `apron` points beyond.
void listLatticePoints(std::span<const Patch> patches, int apron, FacePoints& points);

/// For each point on the border of a lattice without apron: its index, and the vertex of the patch's side that it is
/// snapped to, on the face that owns that. Where a side has fewer segments than the lattice, quads collapse.
void listBorderPoints(std::span<const Patch> patches, ColumnOf<int32_t>& indices, FacePoints& points);

/// Moves the border of lattices without apron to where `listBorderPoints` snaps it, but on each patch's own face.
void snapBorderPoints(std::span<const Patch> patches, FacePoints& points);

/// For each point of lattices without apron: how much `values` change across a quad that it is a corner of, and up it.
void findLatticeSteps(std::span<const Patch> patches, const Column& values, Column& across, Column& up);

/// How many times each step must grow to span a quarter of a shading sample at its position: from 1 up to 3.
/// Farther than that, a surface may not go on curving.
void findStretches(const Column3& positions, const Column3& steps, float widthPerDistance, int count,
                   Column& stretches);
void stretchSteps(const Column& stretches, int count, std::span<Column> steps);

/// The patches at the end of a batch that are one quad each. As lattices they would fill a quarter of a run's lanes,
/// so a grid has them in packs: all the first corners, then all the second, and so on.
class SingleQuads {
 public:
  SingleQuads() = default;
  explicit SingleQuads(std::span<const Patch> patches);

  [[nodiscard]] int count() const { return count_; }
  /// Reorders a column that has lattices without aprons.
  template <class Value>
  void pack(ColumnOf<Value>& column) const {
    for (int done = 0; done < count_; done += kMaxLanes) {
      const int size = std::min(count_ - done, kMaxLanes);
      Value* const values = &column[firstVertex_ + 4 * done];
      std::array<Value, 4 * kMaxLanes> lattices;
      std::copy_n(values, 4 * size, lattices.begin());
      for (int quad = 0; quad < size; ++quad) {
        for (int corner = 0; corner < 4; ++corner) values[corner * size + quad] = lattices[4 * quad + corner];
      }
    }
  }
  void pack(Column3& columns) const {
    for (Column& column : columns) pack(column);
  }

  /// As `findLatticeSteps`, for a column that has been packed.
  void findSteps(const Column& values, Column& across, Column& up) const;

 private:
  int firstVertex_ = 0, count_ = 0;
};

/// Sets the grid's runs and counts.
void listQuads(std::span<const Patch> patches, const SingleQuads& singles, bool asTriangles, Grid& grid);

/// Copies lattices that have an apron of 1, and leaves the apron out.
void trimAprons(std::span<const Patch> patches, const Column3& from, Column3& to);

/// The normals, of no set length, of lattices that have an apron of 1; where there is none, those of `fallback`.
void findLatticeNormals(std::span<const Patch> patches, const Column3& positions, const Column3& fallback,
                        Column3& normals);

}  // namespace olema
