// Averages the noise of records away, along their surfaces.
#pragma once

#include "shade/trace/records/record_neighbours.h"
#include "shade/trace/trace_context.h"

namespace olema {

/// How one record may be blurred.
struct RecordBlur {
  Imath::V2i cell;
  float diffuseReach;     ///< In the world.
  float clearReach;       ///< In the world: nothing is likely to stand between it and a record that is nearer.
  float reflectionReach;  ///< In cells.
  float emittedShare;     ///< Of the diffuse light round it.
  /// More diffuse light, which is spread widely even in corners, where its noise would be blotches.
  Vec3f hotLight;
};

/// Filters the diffuse light and the reflections. `blurs` has one for each record.
void filterRecords(const TraceContext& context, std::span<const RecordBlur> blurs, const RecordNeighbours& neighbours,
                   const ParallelFor& parallelFor, RecordGrid& grid);

}  // namespace olema
