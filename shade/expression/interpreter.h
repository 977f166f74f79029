// Runs a program over a batch of points.
#pragma once

#include "core/surface_points.h"
#include "shade/expression/program.h"

namespace olema {

/// Fills one of `results` for each of the program's outputs, in whole vectors, with what `finiteResult` leaves of it.
/// The last output goes to `last` instead, unless that is null.
void interpret(const Program& program, const SurfacePoints& points, Column* results, Column* last = nullptr);

/// One operation, to the same bits as in a running program.
float compute(Op op, float a, float b, float c);

}  // namespace olema
