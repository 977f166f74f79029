// What must hold of whatever a parser accepts.
#pragma once

#include "core/scene/scene.h"

namespace olema {

/// Throws std::logic_error, which names the property, unless it holds.
void require(bool holds, const char* property);

/// All that core/scene/mesh.h promises.
void requireSound(const Mesh& mesh);

/// What core/scene/scene.h promises, and that every number is finite. Also compiles the materials, which may throw
/// InputError.
void requireSound(const Scene& scene);

}  // namespace olema
