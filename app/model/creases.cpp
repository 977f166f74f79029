#include "app/model/creases.h"

#include <fmt/core.h>

#include <cstdint>

namespace olema {

std::optional<StrayCrease> findStrayCrease(const Mesh& mesh) {
  const auto& creases = mesh.tags.creases;
  if (creases.empty()) return std::nullopt;
  const auto edgeKey = [](int a, int b) { return int64_t(std::min(a, b)) << 32 | std::max(a, b); };

  // Only edges between creased vertices can matter, and they are usually few.
  std::vector<bool> creased(mesh.rest.positions.size());
  for (const auto& crease : creases) creased[crease.from] = creased[crease.to] = true;
  std::vector<int64_t> edges;
  for (int face = 0; face < mesh.faceCount(); ++face) {
    int previous = mesh.faceVertices(face).back();
    for (const int vertex : mesh.faceVertices(face)) {
      if (creased[previous] && creased[vertex] && previous != vertex) edges.push_back(edgeKey(previous, vertex));
      previous = vertex;
    }
  }
  std::ranges::sort(edges);

  for (size_t i = 0; i < creases.size(); ++i) {
    if (std::ranges::binary_search(edges, edgeKey(creases[i].from, creases[i].to))) continue;
    return StrayCrease{i,
                       fmt::format("a crease must lie on an edge, and none joins vertices {} and {} (counted from 0)",
                                   creases[i].from, creases[i].to)};
  }
  return std::nullopt;
}

}  // namespace olema
