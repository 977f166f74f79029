// What must hold of whatever a parser accepts.
#pragma once

#include "core/scene.h"

namespace olema {

/// Throws std::logic_error, which names the property, unless it holds.
void require(bool holds, const char* property);

/// All that core/mesh.h promises.
void requireSound(const Mesh& mesh);

/// What core/scene.h promises, and that every number is finite. Also compiles the materials, which may throw
/// InputError.
void requireSound(const Scene& scene);

}  // namespace olema
