// Bounds a program's result by interval arithmetic.
#pragma once

#include "core/interval.h"
#include "core/surface_points.h"
#include "shade/expression/program.h"

namespace olema {

/// Holds what `interpret` gives as the program's first output, for any point within `bounds`.
Interval boundOutput(const Program& program, const SurfaceBounds& bounds);

}  // namespace olema
