// STL, text or binary, to a mesh.
#pragma once

#include "app/model/plain_model.h"

namespace olema {

/// Corners in one place and of one colour become one vertex. Faces are flat, as the format means them.
PlainMesh parseStl(std::string_view bytes, const std::string& fileName);

}  // namespace olema
