// Finds the quads that a mesh's triangles were cut from.
//
// A triangle is diced as a quad with one side collapsed, and so into twice the micropolygons that its area needs. Two
// cost half as much together. Their quad's vertices lie on the triangles, so it errs only along the diagonal.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/parallel_for.h"
#include "core/scene/mesh.h"
#include "tessellate/surface/face.h"

namespace olema {

/// At rest. Immutable.
class TrianglePairs {
 public:
  struct Pair {
    Face quad;  ///< The triangles are its abc and acd.
    int first;  ///< The earlier of its two faces.
    /// In object space: the most that a lattice strays from the triangles, or slides their uvs.
    float error;
    float kink;  ///< The same, for each unit of a micropolygon's width.
  };

  TrianglePairs() = default;
  TrianglePairs(const Mesh& mesh, std::span<const Face> faces, const ParallelFor& parallelFor);

  [[nodiscard]] std::optional<int> indexOf(int face) const {
    return ofFace_.empty() || ofFace_[face] == kNone ? std::nullopt : std::optional(ofFace_[face]);
  }
  [[nodiscard]] const Pair& operator[](int index) const { return pairs_[index]; }

 private:
  static constexpr int kNone = -1;

  std::vector<Pair> pairs_;
  std::vector<int> ofFace_;
};

}  // namespace olema
