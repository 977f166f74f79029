// Makes smooth discs of small lights that are out of focus.
#pragma once

#include <span>

#include "core/bulb.h"
#include "raster/rasterizer.h"

namespace olema {

/// What must be sampled for `spreadBulbs` to be right in `pixels`.
Rect pixelsForBulbs(std::span<const Bulb> bulbs, const Rect& pixels);

/// Spreads the light of each bright hit on a bulb over its circle of confusion, but for where the samples show that to
/// be hidden. The hits still decide how much light there is, and none is lost. Layers must have been flattened.
void spreadBulbs(std::span<const Bulb> bulbs, const RasterSetup& setup, SampleBuffer& samples);

}  // namespace olema
