// Turns the colour of a tangent-space normal map into a normal.
#pragma once

#include "shade/expression/value.h"

namespace olema {

/// The colour that leaves a surface's normal as it is.
inline const Vec3f kFlatNormalColor{0.5F, 0.5F, 1};

/// In world space, of unit length and on the front. As in glTF, red leans the normal the way that the first of the
/// `coordinates` grows, and green the way that the second does, which is up the picture.
Value mappedNormal(const Value& color, const Value& coordinates, Graph& graph);

}  // namespace olema
