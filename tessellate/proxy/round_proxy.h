// The proxies of curves and points: whole tubes and balls, since rays come from all sides.
#pragma once

#include "tessellate/proxy/proxy.h"

namespace olema {

/// Each has the mean shadow of what it stands for, however few its faces.
RayMesh makeRoundProxy(const ProxyPlan& plan, const ParallelFor& parallelFor);

}  // namespace olema
