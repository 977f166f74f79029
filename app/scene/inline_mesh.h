// A mesh that is written in the scene itself.
#pragma once

#include <memory>

#include "app/model/model.h"
#include "app/scene/field.h"

namespace olema {

/// Reads `{vertices, faces, uvs, creases}`.
std::unique_ptr<Model> readInlineMesh(Field mesh);

}  // namespace olema
