// Wavefront OBJ text to a mesh.
#pragma once

#include <string>
#include <string_view>

#include "core/mesh.h"

namespace olema {

constexpr size_t kObjChunkBytes = 128 << 10;

/// Parses chunks of about `chunkBytes` in parallel, in the calling TBB arena; the result does not depend on their size.
/// The mesh may have no faces. Throws InputError, which names `fileName` and the line.
Mesh parseObj(std::string_view bytes, const std::string& fileName, size_t chunkBytes = kObjChunkBytes);

}  // namespace olema
