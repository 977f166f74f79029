// A subdivision cage, indexed so that any part of it can be cut out and refined alone.
#pragma once

#include <vector>

#include "core/scene/mesh.h"
#include "tessellate/surface/face.h"
#include "tessellate/surface/groups.h"

namespace olema {

/// Immutable. The mesh must outlive it.
class Cage {
 public:
  static constexpr float kFullySharp = 10;

  /// Some polygons, and enough of what lies round them to give them the limit surface that they have in the whole.
  struct Excerpt {
    std::vector<int> vertices;  ///< The mesh's index of each. The other lists use the excerpt's own.
    std::vector<int> polygonSizes, cornerVertices;
    std::vector<int> corners;  ///< The mesh's index of each.
    std::vector<int> creaseVertices, sharpVertices;
    std::vector<float> creaseSharpness, vertexSharpness;
  };

  Cage(const Mesh& mesh, SubdivisionTags::Boundary boundary);

  [[nodiscard]] SubdivisionTags::Boundary boundary() const { return boundary_; }

  /// The faces of all polygons but the holes. Quads stay whole, and the rest are cut into parts.
  [[nodiscard]] std::vector<Face> faces() const;
  /// `polygons` are distinct, and come first in the excerpt.
  [[nodiscard]] Excerpt excerpt(std::vector<int> polygons) const;
  /// For each vertex, a box round the polygons that use it. A polygon's limit lies within those of its vertices.
  [[nodiscard]] std::vector<Box3f> ringBoxes(const Pose& pose) const;

 private:
  [[nodiscard]] std::vector<bool> findHoles() const;
  [[nodiscard]] bool isOpenEdge(int from, int to) const;

  const Mesh& mesh_;
  SubdivisionTags::Boundary boundary_;
  Groups polygonsAtVertex_, creasesFromVertex_, cornerTagsAtVertex_;
};

}  // namespace olema
