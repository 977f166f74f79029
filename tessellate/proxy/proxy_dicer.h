// Splits and dices a whole surface into triangles for rays, without cracks, as the camera's patches are.
#pragma once

#include "tessellate/proxy/proxy.h"

namespace olema {

RayMesh diceProxy(const ProxyPlan& plan, const Instance& instance, const ParallelFor& parallelFor);

}  // namespace olema
