// How well boxes fit a proxy's triangles. A slanted sliver fills little of its box, which rays then enter for nothing.
#pragma once

#include "shade/trace/rays/ray_object.h"

namespace olema {

/// Whether a frame's rays would gain more than it costs to cut the triangles into several boxes each.
bool paysToSplit(const RayMesh& mesh);

/// Whether the boxes fit about as well in the world. Those of slivers along a mesh's own axes do not, if it is turned.
bool keepsTightBoxes(const RayObject& object);

}  // namespace olema
