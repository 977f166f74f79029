// Turns the samples of important pixels, and the centres of all others, into pixels.
#pragma once

#include "raster/adaptive/importance_map.h"
#include "raster/film/filter.h"

namespace olema {

/// Gives what Filter::resolve would, to rounding, if each other pixel's samples were all its centre's in `base`.
/// Makes the pixels that lie the filter's margin inside the map's.
void resolveSparse(const Filter& filter, const SampleBuffer& samples, const SampleBuffer& base,
                   const ImportanceMap& map, std::span<Rgba> pixels);

}  // namespace olema
