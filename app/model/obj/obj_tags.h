// OpenSubdiv's `t` statements in an OBJ file.
#pragma once

#include <span>

#include "app/model/obj/obj_cursor.h"
#include "core/scene/mesh.h"

namespace olema {

/// Fills the tags of a mesh that is otherwise whole. Each cursor stands just after a `t`. Returns whether
/// any is a subdivision tag. Throws ObjMistake.
bool readObjTags(std::span<const ObjCursor> statements, Mesh& mesh);

}  // namespace olema
