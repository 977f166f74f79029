// Wavefront OBJ text to a mesh.
#pragma once

#include <string>
#include <string_view>

#include "app/model/obj/obj_names.h"
#include "core/scene/mesh.h"

namespace olema {

struct ObjFile {
  Mesh mesh;
  ObjNames names;
  Vec3d origin{0};      ///< That its positions are measured from.
  bool isCage = false;  ///< It has subdivision tags.
};

constexpr size_t kObjChunkBytes = 128 << 10;

/// Parses chunks of about `chunkBytes` in parallel, in the calling TBB arena; the result does not depend on their size.
/// The mesh may have no faces. Throws InputError, which names `fileName`, the line and the column.
ObjFile parseObj(std::string_view bytes, const std::string& fileName, size_t chunkBytes = kObjChunkBytes);

}  // namespace olema
