// How many times across the shutter an instance must be shaded, for its light to stay where it belongs.
#pragma once

#include "tessellate/instance.h"

namespace olema {

constexpr int kMostShadingTimes = 64;

/// A power of two. The instance's keys have been placed.
int shadingTimesFor(const Instance& instance, const MaterialTraits& traits);

}  // namespace olema
