// The built-in shapes, which tessellate/surface/shapes.cpp builds.
#pragma once

#include <array>
#include <string_view>

namespace olema {

/// Centred on the origin, round the Y axis. The sphere has radius 1; the cube and plane have side 2; the cylinder and
/// cone have radius 1 and height 2, and are closed; the torus is a tube of radius 0.25 round a circle of radius 1.
enum class Shape { kSphere, kCube, kPlane, kTorus, kCylinder, kCone };

/// What a scene calls them, in the same order.
constexpr auto kShapeNames = std::to_array<std::string_view>({"sphere", "cube", "plane", "torus", "cylinder", "cone"});

}  // namespace olema
