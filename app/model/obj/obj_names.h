// The statements of an OBJ file that give its faces materials.
#pragma once

#include <string>
#include <vector>

namespace olema {

struct ObjName {
  std::string text;  ///< The rest of the line.
  int line = 0;
  int nextFace = 0;  ///< How many faces come before it.

  /// Wherever the line is.
  bool operator==(const ObjName& other) const { return text == other.text && nextFace == other.nextFace; }
};

struct ObjNames {
  std::vector<ObjName> libraries, materials;  ///< From `mtllib` and `usemtl`.
  std::vector<ObjName> subsets{};             ///< The first use of each subset's material. None without a library.

  bool operator==(const ObjNames&) const = default;
};

}  // namespace olema
