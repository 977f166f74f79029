// Who evaluates the points that faces share. Two faces never get quite the same position on their common edge, so
// each such point has one owner, and every face asks it.
#pragma once

#include <vector>

#include "core/scene/mesh.h"
#include "tessellate/surface/face.h"
#include "tessellate/surface/groups.h"

namespace olema {

/// The owners of one face's sides and corners.
struct Seams {
  /// A corner, or the middle of a side, of the owner; and a way to go from there.
  struct Anchor {
    [[nodiscard]] Uv after(int distance) const { return Uv(u, v) * (1 << kPartBits) + Uv(du, dv) * distance; }

    int facesOn;  ///< From the face that asks to the owner.
    int8_t u, v, du = 0, dv = 0;
  };

  struct Side {
    /// Both its ends are one vertex, as with a triangle's fourth side or at a pole.
    [[nodiscard]] bool isCollapsed() const { return start.du == 0 && start.dv == 0; }

    Anchor start;
    bool reversed = false;  ///< All the faces on this edge divide it from the side's far end.
    bool halved = false;    ///< A polygon's parts meet at its middle.
  };

  [[nodiscard]] FacePoint ownerOf(int face, const Uv& point) const {
    const bool atUEnd = (point.x & (size - 1)) == 0, atVEnd = (point.y & (size - 1)) == 0;
    if (!atUEnd || !atVEnd) {
      const FaceLine line = ownerOf(face, point, point);
      return {line.face, line.from};
    }
    const Anchor& corner = corners[point.y == 0 ? int(point.x != 0) : 3 - int(point.x != 0)];
    return {face + corner.facesOn, corner.after(0)};
  }

  /// Of the points between the line's ends, which may have other owners.
  [[nodiscard]] FaceLine ownerOf(int face, const Uv& from, const Uv& to) const {
    for (int along = 0; along < 2; ++along) {
      const int level = from[1 - along];
      if (level != to[1 - along] || (level & (size - 1)) != 0) continue;
      const Anchor& start = sides[2 * along + int(level != 0)].start;
      return {face + start.facesOn, start.after(from[along]), start.after(to[along])};
    }
    return {face, from, to};
  }

  int size;
  std::array<Side, 4> sides;
  std::array<Anchor, 4> corners;
};

/// For a face with these vertices whose neighbours get the same bits on its edges, as plain polygons do: it owns all.
const Seams& ownSeams(const std::array<int, 4>& vertices);

/// Copes with any number of faces on an edge, turned either way. Immutable; the arguments must outlive it.
class SeamFinder {
 public:
  SeamFinder(const Mesh& mesh, const std::vector<Face>& faces);

  [[nodiscard]] Seams seamsOf(int face) const;

 private:
  // These count faces from face 0.
  [[nodiscard]] Seams findSeams(int index) const;
  [[nodiscard]] int vertexAt(int face, int corner) const { return mesh_.cornerVertices[faces_[face].corners[corner]]; }
  [[nodiscard]] Seams::Anchor ownerOfVertex(int vertex) const;
  [[nodiscard]] Seams::Side ownerOfEdge(int from, int to) const;
  [[nodiscard]] Seams::Anchor ownerOfMiddle(int from, int to) const;

  const Mesh& mesh_;
  const std::vector<Face>& faces_;
  Groups cornersAtVertex_;  ///< Four times the face, plus its corner.
};

}  // namespace olema
