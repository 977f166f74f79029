// Makes the virtual images from the light that has been traced for the pixels.
#pragma once

#include "shade/trace/traced_light.h"

namespace olema {

/// `light` has all else. Each image is filtered so that this many samples of a pixel find no noise in it.
std::vector<VirtualImage> traceVirtualImages(const TracedLight& light, const RecordSites& sites, int samplesPerPixel,
                                             const ParallelFor& parallelFor);

}  // namespace olema
