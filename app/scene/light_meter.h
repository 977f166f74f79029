// An incident light meter, for scenes whose lights come in unknown units.
#pragma once

#include "core/scene/scene.h"

namespace olema {

/// What distant, point and spot lights give the brighter of the meshes' lit parts in view, were nothing in the way. 0
/// if they reach none.
double meterIrradiance(const Scene& scene);

}  // namespace olema
