// Turns patches into a grid of micropolygons.
#pragma once

#include <span>

#include "core/grid.h"
#include "tessellate/dice/lattice.h"
#include "tessellate/dice/surface_sampler.h"
#include "tessellate/split/batch.h"

namespace olema {

/// Scratch memory for one thread.
class Dicer final : private Lattice {
 public:
  /// Sets everything in the grid but its colours. A patch's vertices do not depend on the others in its batch.
  /// Normals come with the positions, so it must be known now if none will be wanted.
  void dice(const Instance& instance, std::span<const Patch> patches, Grid& grid, bool withNormals = true);
  /// What a shader needs at the vertices of the grid just diced. Ask once at most.
  const SurfacePoints& shadingPoints(const SurfaceInputs& wanted);

 private:
  Column3& stitch(Column3& lattice, const Column3& border, Column3& spare) const;
  void findInputSteps(const SurfaceInputs::Steps& wanted, SurfacePoints& points);
  void findSteps(const Column3& values, Column3& across, Column3& up) const override;
  void findTurns(const Column3& normals, Column3& across, Column3& up) const override;

  const Instance* instance_ = nullptr;
  std::span<const Patch> patches_;
  SingleQuads singles_;
  SurfaceSampler lattice_, border_;
  ColumnOf<int32_t> borderIndices_;
  std::array<Column, 2> stretches_;  ///< As `findStretches` gives them.
  bool hasStretches_ = false;
  // For displaced lattices, without their aprons.
  Column3 positions_, keyPositions_, normals_;
  SurfacePoints shaded_;
};

}  // namespace olema
