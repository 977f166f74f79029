// A PLY or STL file gives a sound mesh.
#include "app/model/ply/ply_reader.h"
#include "app/model/stl/stl_reader.h"
#include "tests/fuzz/properties.h"
#include "tests/fuzz/targets.h"

namespace olema {

void checkPly(std::string_view bytes) {
  const PlainMesh read = parsePly(bytes, "a.ply");
  requireSound(read.mesh);
  for (const int subset : read.mesh.faceSubsets) {
    require(size_t(subset) < read.textures.size(), "subsets have pictures");
  }
}

void checkStl(std::string_view bytes) { requireSound(parseStl(bytes, "a.stl").mesh); }

}  // namespace olema
