// Gives records their diffuse light and reflections: gathers, gathers more where that is noisy, and filters.
#pragma once

#include "shade/trace/gather/gather.h"

namespace olema {

void solveIndirectLight(const TraceContext& context, const RadianceCache& cache, RecordSites& sites,
                        const ParallelFor& parallelFor, RecordGrid& grid);

}  // namespace olema
