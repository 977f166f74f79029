// The edges of a mesh at which its surface ends or folds.
#pragma once

#include <cstdint>
#include <vector>

#include "core/scene/mesh.h"

namespace olema {

/// Boundaries, edges of three polygons or more, and creases: those that are tagged on a curved surface, and wherever
/// plain polygons' normals differ. Immutable.
class SharpEdges {
 public:
  SharpEdges(const Mesh& mesh, bool isPolygonal);

  /// Between two vertices, either way round.
  [[nodiscard]] bool has(int from, int to) const;

 private:
  std::vector<uint64_t> edges_;  ///< Sorted.
  std::vector<bool> touched_;    ///< For each vertex, whether one ends there.
};

}  // namespace olema
