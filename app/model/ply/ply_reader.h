// PLY, text or binary, to a mesh.
#pragma once

#include "app/model/plain_model.h"

namespace olema {

PlainMesh parsePly(std::string_view bytes, const std::string& fileName);

}  // namespace olema
