// Compiles a frame's materials, and meanwhile filters its skies.
#pragma once

#include "core/scene/scene.h"
#include "shade/light/environment.h"
#include "shade/material/material_program.h"

namespace olema {

struct FrameMaterials {
  std::vector<MaterialProgram> programs;  ///< One for each distinct material.
  std::vector<size_t> ofObject;
};

/// Throws InputError for the first material that has a mistake.
FrameMaterials compileMaterials(const Scene& scene, const Camera& camera, EnvironmentCache& environments);

}  // namespace olema
