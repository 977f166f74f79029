// Sorts the cells that emit into a few compact clusters.
#pragma once

#include <span>
#include <vector>

#include "shade/trace/sources/emitter_cells.h"

namespace olema {

struct Emitter {
  int object, index;  ///< The second is among that object's cells.
  EmitterCell cell;
  Box3f bound;
  float power, area;
};

struct EmitterCluster {
  std::span<Emitter> emitters;
  Box3f bound;
  double power = 0;
};

/// Reorders them, so that each cluster is a run.
std::vector<EmitterCluster> clusterEmitters(std::span<Emitter> emitters, size_t most);

}  // namespace olema
