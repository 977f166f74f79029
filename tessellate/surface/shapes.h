// The built-in shapes.
#pragma once

#include "core/scene/shape.h"
#include "tessellate/surface/topology.h"

namespace olema {

/// Has the shape's connections and uvs; a round shape's surface bulges between its vertices. Lives for ever.
const std::shared_ptr<const Mesh>& shapeMesh(Shape shape);

std::unique_ptr<const Topology> makeShapeTopology(Shape shape);

}  // namespace olema
