// The parts of the picture in which a moment's light is traced.
#pragma once

#include "shade/trace/traced_light.h"
#include "tessellate/instance.h"

namespace olema {

/// Adds rectangles that hold all that probes can see of an object.
void addWindows(const Instance& instance, const RayObject& object, const TraceView& view, Moment& moment);

/// Adds those in which the light changes on surfaces that are shaded in place.
void addChangingWindows(const TracedLight& whole, const TraceView& view, Moment& moment);

/// False only if no point of the box can be matched by one of the moment's records.
bool mayReach(const TracedLight& moment, const Box3f& box);

}  // namespace olema
