#include "tessellate/dicer.h"

#include "tessellate/lattice.h"

namespace olema {

void Dicer::dice(const Instance& instance, std::span<const Patch> patches, Grid& grid) {
  instance_ = &instance;
  patches_ = patches;
  listQuads(patches, instance.shot().settings.micropolygons == RenderSettings::Micropolygons::kTriangles, grid);
  listLatticePoints(patches, apronOf(instance), lattice_.where);
  listBorderPoints(patches, borderIndices_, border_.where);
  const Column3& middle = stitch(lattice_.sample(instance, true), border_.sample(instance, false), positions_);

  grid.keyCount = int(instance.keys().size());
  if (int(grid.keys.size()) < grid.keyCount) grid.keys.resize(grid.keyCount);
  for (int key = 0; key < grid.keyCount; ++key) {
    const Column3& positions =
        instance.deforms() ? stitch(lattice_.sampleKey(instance, key), border_.sampleKey(instance, key), keyPositions_)
                           : middle;
    transformPoints(instance.keys()[key], positions, grid.vertexCount, grid.keys[key]);
  }
  grid.doubleSided = instance.doubleSided();
  grid.mirrored = instance.mirrored();
  measureGrid(grid, instance.shot().projection);
}

/// Returns the lattice with its border replaced: itself, or `spare` if it has an apron to lose.
Column3& Dicer::stitch(Column3& lattice, const Column3& border, Column3& spare) const {
  const bool hasApron = apronOf(*instance_) > 0;
  if (hasApron) trimAprons(patches_, lattice, spare);
  Column3& stitched = hasApron ? spare : lattice;
  for (int i = 0; i < border_.where.count; ++i) {
    for (int axis = 0; axis < 3; ++axis) stitched[axis][borderIndices_[i]] = border[axis][i];
  }
  return stitched;
}

const SurfacePoints& Dicer::shadingPoints(const SurfaceInputs& wanted) {
  if (apronOf(*instance_) == 0) {
    fillInputs(*instance_, wanted, lattice_.where, lattice_.points.objectPosition, lattice_.normals, lattice_.points);
    return lattice_.points;
  }
  if (wanted.normal) findLatticeNormals(patches_, lattice_.displaced, lattice_.normals, normals_);
  if (wanted.objectPosition) trimAprons(patches_, lattice_.points.objectPosition, shaded_.objectPosition);
  listLatticePoints(patches_, 0, lattice_.where);
  fillInputs(*instance_, wanted, lattice_.where, positions_, normals_, shaded_);
  return shaded_;
}

}  // namespace olema
