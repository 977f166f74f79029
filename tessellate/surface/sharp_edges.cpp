#include "tessellate/surface/sharp_edges.h"

#include <algorithm>

namespace olema {
namespace {

uint64_t keyOf(int from, int to) { return uint64_t(std::min(from, to)) << 32 | uint64_t(std::max(from, to)); }

/// One polygon's side of an edge. Its corners are in the order of their vertices.
struct HalfEdge {
  uint64_t key;
  int polygon, low, high;
};

std::vector<HalfEdge> halfEdgesOf(const Mesh& mesh) {
  std::vector<bool> isHole(mesh.faceCount());
  for (const int hole : mesh.tags.holes) isHole[hole] = true;
  std::vector<HalfEdge> halves;
  halves.reserve(mesh.cornerVertices.size());
  for (int polygon = 0; polygon < mesh.faceCount(); ++polygon) {
    const int begin = mesh.faceStarts[polygon], end = isHole[polygon] ? begin : mesh.faceStarts[polygon + 1];
    for (int corner = begin, before = end - 1; corner < end; before = corner++) {
      const int from = mesh.cornerVertices[before], to = mesh.cornerVertices[corner];
      if (from != to) {
        halves.push_back({keyOf(from, to), polygon, from < to ? before : corner, from < to ? corner : before});
      }
    }
  }
  std::ranges::sort(halves, {}, &HalfEdge::key);
  return halves;
}

Vec3f normalAt(const Mesh& mesh, int polygon, int corner) {
  Vec3f normal = mesh.cornerNormals.empty() ? Vec3f(0) : mesh.rest.normals[mesh.cornerNormals[corner]];
  if (normal != Vec3f(0)) return normal.normalized();
  const std::span<const int> vertices = mesh.faceVertices(polygon);
  const auto spoke = [&](size_t i) { return mesh.rest.positions[vertices[i]] - mesh.rest.positions[vertices[0]]; };
  for (size_t i = 2; i < vertices.size(); ++i) normal += spoke(i - 1).cross(spoke(i));
  return normal.normalized();
}

bool folds(const Mesh& mesh, const HalfEdge& one, const HalfEdge& other) {
  constexpr float kFlat = 0.99999F;
  const auto differ = [&](int HalfEdge::*end) {
    return normalAt(mesh, one.polygon, one.*end).dot(normalAt(mesh, other.polygon, other.*end)) < kFlat;
  };
  return differ(&HalfEdge::low) || differ(&HalfEdge::high);
}

}  // namespace

SharpEdges::SharpEdges(const Mesh& mesh, bool isPolygonal) : touched_(mesh.rest.positions.size()) {
  // A softer crease is round enough for its normals to show where it turns away.
  constexpr float kLeastSharpness = 3;
  const std::vector<HalfEdge> halves = halfEdgesOf(mesh);
  for (size_t first = 0, end = 0; first < halves.size(); first = end) {
    while (end < halves.size() && halves[end].key == halves[first].key) ++end;
    if (end - first != 2 || (isPolygonal && folds(mesh, halves[first], halves[first + 1]))) {
      edges_.push_back(halves[first].key);
    }
  }
  for (const auto& [from, to, sharpness] : mesh.tags.creases) {
    if (!isPolygonal && sharpness >= kLeastSharpness) edges_.push_back(keyOf(from, to));
  }
  std::ranges::sort(edges_);
  for (const uint64_t key : edges_) touched_[key >> 32] = touched_[uint32_t(key)] = true;
}

bool SharpEdges::has(int from, int to) const {
  return touched_[from] && touched_[to] && std::ranges::binary_search(edges_, keyOf(from, to));
}

}  // namespace olema
