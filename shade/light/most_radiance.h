// How bright a surface can be, known without shading it.
#pragma once

#include "shade/light/light_rig.h"
#include "shade/material/material_program.h"

namespace olema {

/// About the most of the lights that it reflects, in any channel, from within a box of SurfacePoints::position.
float mostReflected(const MaterialProgram& material, const Box3f& box, const LightRig& lights);

}  // namespace olema
