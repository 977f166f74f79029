#include "tessellate/surface/mesh_limits.h"

#include <fmt/format.h>

#include "core/error.h"

namespace olema {

void checkMeshLimits(const Object& object) {
  const Mesh& mesh = *object.mesh;
  const auto error = [&](const std::string& message) {
    return InputError({"", 0, 0, "objects." + object.name + ".mesh"}, message);
  };

  int corners = 0;
  for (int i = 0; i < mesh.faceCount(); ++i) corners = std::max(corners, mesh.faceStarts[i + 1] - mesh.faceStarts[i]);
  if (corners > kMaxPolygonCorners) {
    throw error(fmt::format("a face has {} corners, and the limit is {}; cut it into smaller faces", corners,
                            kMaxPolygonCorners));
  }
  if (object.subdivision == Subdivision::kNone) return;
  if (corners > kMaxCageCorners) {
    throw error(
        fmt::format("a face has {} corners, and the limit for a mesh that is subdivided is {}; "
                    "set 'subdivision: none', or cut it into smaller faces",
                    corners, kMaxCageCorners));
  }

  std::vector<int> valences(mesh.rest.positions.size());
  int valence = 0;
  for (const int vertex : mesh.cornerVertices) valence = std::max(valence, ++valences[vertex]);
  if (valence > kMaxCageValence) {
    throw error(
        fmt::format("{} faces meet at one vertex, and the limit for a mesh that is subdivided is {}; "
                    "set 'subdivision: none', or let fewer meet there",
                    valence, kMaxCageValence));
  }
}

}  // namespace olema
