// Parsing one stretch of an OBJ file, without knowing what came before it.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "app/model/obj/obj_cursor.h"
#include "app/model/obj/obj_names.h"
#include "core/math.h"

namespace olema {

/// What the corners of faces refer to, of one kind: vertices, uvs or normals.
struct ObjReferences {
  static constexpr int kNone = -1;

  /// An index that was written as a negative number, and so far counts from the start of the chunk.
  struct Relative {
    int corner;
    const char* at;
  };
  /// Faces may come before their vertices, so the greatest index is checked once the whole file is read.
  struct Greatest {
    int index = kNone;
    const char* at = nullptr;
  };

  std::vector<int> indices;  ///< From 0, by corner. Corners past the end have none.
  std::vector<Relative> relative;
  Greatest greatest;
};

/// Lines count from 1 at the start of the chunk.
struct ObjChunk {
  enum Kind { kVertex, kUv, kNormal };
  static constexpr std::array<std::string_view, 3> kKindNames{"vertex", "uv", "normal"};

  /// Replaces all the members, and keeps their memory. `text` is whole statements, and ends as ObjCursor needs.
  void parse(std::string_view text);

  std::vector<Vec3d> positions;
  std::vector<Vec3f> normals;
  std::vector<Vec3f> colors;  ///< By vertex. Vertices past the end have none.
  std::vector<Vec2f> uvs;
  std::vector<int> faceEnds;  ///< In corners.
  std::array<ObjReferences, 3> references;
  std::vector<ObjCursor> tags;  ///< Each just after its `t`.
  ObjNames names;
  int lineCount = 0;
  std::optional<ObjMistake> mistake;  ///< Parsing stopped here.
};

}  // namespace olema
