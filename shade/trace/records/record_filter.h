// Averages the noise of records away, along their surfaces.
#pragma once

#include "core/parallel_for.h"
#include "shade/trace/records/record_neighbours.h"

namespace olema {

/// How one record may be blurred.
struct RecordBlur {
  Imath::V2i cell;
  float diffuseReach;     ///< In the world.
  float reflectionReach;  ///< In cells.
  /// More diffuse light, which is spread widely even in corners, where its noise would be blotches.
  Vec3f hotLight;
};

/// Filters the diffuse light and the reflections. `blurs` has one for each record.
void filterRecords(std::span<const RecordBlur> blurs, const RecordNeighbours& neighbours,
                   const ParallelFor& parallelFor, RecordGrid& grid);

}  // namespace olema
