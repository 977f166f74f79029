// A material's displacement, compiled and filtered to the dicing rate.
#pragma once

#include <memory>

#include "core/scene/material.h"
#include "core/surface_points.h"
#include "shade/expression/shading_context.h"

namespace olema {

/// Null if the material leaves the surface where it is. Throws InputError for a mistake in the expression.
std::unique_ptr<const Displacement> compileDisplacement(const Material& material, const ShadingContext& context);

}  // namespace olema
