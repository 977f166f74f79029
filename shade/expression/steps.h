// Differentiates an expression along the surface.
#pragma once

#include "shade/expression/value.h"

namespace olema {

/// How much `value` changes from a shading sample to the next, in direction 0 or 1, to first order. Jumps count for
/// nothing, so `fract(uv)` has no seam. Nor do the normal and the vertex colour, whose steps are not known.
Value stepOf(const Value& value, int direction);

}  // namespace olema
