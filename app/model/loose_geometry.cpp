#include "app/model/loose_geometry.h"

#include "app/model/local_origin.h"

namespace olema {
namespace {

/// The usual distance to the fourth nearest point, which on a square grid is its spacing.
float spacingOf(const std::vector<Vec3f>& points) {
  constexpr size_t kSampled = 33;
  std::vector<float> distances;
  for (size_t i = 0; i < points.size(); i += points.size() / kSampled + 1) {
    std::array<float, 4> nearest{};
    nearest.fill(std::numeric_limits<float>::max());
    for (const Vec3f& other : points) {
      const float squared = (other - points[i]).length2();
      if (squared == 0 || squared >= nearest.back()) continue;
      nearest.back() = squared;
      std::ranges::sort(nearest);
    }
    distances.push_back(std::sqrt(nearest.back()));
  }
  std::ranges::sort(distances);
  return distances[distances.size() / 2];
}

}  // namespace

void makePointCloud(Mesh& mesh) {
  mesh.primitive = Primitive::kPoints;
  mesh.cornerVertices.reserve(4 * mesh.rest.positions.size());
  for (int i = 0; i < int(mesh.rest.positions.size()); ++i) addLooseFace(i, i, mesh);
}

void guessRadii(Mesh& mesh) {
  const std::vector<Vec3f>& points = mesh.rest.positions;
  if (points.empty()) return;
  const auto diagonal = float(boxRound(points).size().length());
  const float size = diagonal > 0 ? diagonal : 1;
  mesh.rest.radii = {mesh.isCurves() ? size / 600 : std::min(spacingOf(points), size / 100)};
}

}  // namespace olema
