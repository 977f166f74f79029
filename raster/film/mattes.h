// Turns samples into Cryptomatte's ranks.
#pragma once

#include <span>

#include "raster/film/filter.h"
#include "raster/film/layers.h"

namespace olema {

/// Each hit's red is an index into `ids`. Fills a plane of ids and one of coverages for each of kCryptomatteRanks, over
/// the pixels that `filter.resolve` would make, and like it leaves the buffer and the layers empty.
void resolveMattes(SampleBuffer& samples, Layers& layers, const Filter& filter, std::span<const float> ids,
                   std::span<float> planes);

}  // namespace olema
