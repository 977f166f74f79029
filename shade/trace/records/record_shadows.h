// Gives records their shadows. Each pixel's probe casts a ray. Where all agree, or the penumbra is wide, that is
// enough. Otherwise the record's site marks a sharp edge, for PixelLight to trace.
#pragma once

#include "shade/trace/records/record_sites.h"
#include "shade/trace/trace_context.h"

namespace olema {

/// The records have their diffuse light, against which a faint lamp's shadow gets fewer rays.
void solveShadows(const TraceContext& context, RecordSites& sites, const ParallelFor& parallelFor, RecordGrid& grid);

}  // namespace olema
