// An OBJ file gives a sound mesh, and the same mesh or mistake however it is cut into chunks.
#include <tuple>

#include "app/model/obj/obj_reader.h"
#include "tests/fuzz/properties.h"
#include "tests/fuzz/targets.h"

namespace olema {
namespace {

auto contentsOf(const ObjFile& file) {
  const Mesh& mesh = file.mesh;
  return std::tie(mesh.rest.positions, mesh.rest.normals, mesh.uvs, mesh.colors, mesh.faceStarts, mesh.cornerVertices,
                  mesh.cornerUvs, mesh.cornerNormals, mesh.faceSubsets, mesh.tags.holes, file.names, file.origin);
}

}  // namespace

void checkObj(std::string_view bytes) {
  // The last few hundred bytes are never cut, so blanks take their place.
  const std::string padded = std::string(bytes) + std::string(300, ' ');
  const auto parse = [&](size_t chunkBytes, std::string& mistake) {
    try {
      return parseObj(padded, "a.obj", chunkBytes);
    } catch (const InputError& error) {
      require(error.location().line > 0 && error.location().column > 0, "a mistake has a line and a column");
      mistake = error.what();
      return ObjFile();
    }
  };
  std::string mistake, mistakeWhenCut;
  const ObjFile whole = parse(kObjChunkBytes, mistake), cut = parse(1 + bytes.size() % 64, mistakeWhenCut);
  require(mistake == mistakeWhenCut, "the mistake does not depend on the chunks");
  require(contentsOf(whole) == contentsOf(cut), "the mesh does not depend on the chunks");

  requireSound(parseObj(bytes, "a.obj").mesh);
}

}  // namespace olema
