// Takes a grid's shading points from mid-shutter to another time.
#pragma once

#include "core/grid.h"
#include "tessellate/instance.h"

namespace olema {

/// Scratch memory for one thread.
class PointMover {
 public:
  /// The instance moves in the world. `middle` has positions, normals and the `inputs`, and a lattice. All must last
  /// until the next call.
  void start(const Instance& instance, const Grid& grid, const SurfacePoints& middle, const SurfaceInputs& inputs);
  /// `time` is a fraction of the shutter, below 1. The result is valid until the next call.
  const SurfacePoints& at(float time);

 private:
  void movePositions(size_t key, float fraction);
  void turnWithObject(const Mat4d& placing);
  void turnWithLattice();

  const Instance* instance_ = nullptr;
  const Grid* grid_ = nullptr;
  const SurfacePoints* middle_ = nullptr;
  SurfaceInputs inputs_;
  SurfacePoints moved_;
  std::array<Column3, 2> middleEdges_, edges_;  ///< Across each point's quad, and up it.
};

}  // namespace olema
