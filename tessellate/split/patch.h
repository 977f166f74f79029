// A piece of a face, and how it is split without cracks: each side alone decides where its vertices are.
#pragma once

#include <array>
#include <cmath>
#include <cstdlib>

#include "tessellate/surface/seams.h"

namespace olema {

/// A range of the vertices of a line. Every patch on the line has the same `from`, `to` and `segments` for it.
struct PatchSide {
  enum class State : uint8_t {
    kUnmeasured,
    kLong,      ///< It must be halved, and each half measured.
    kDecided,   ///< It may be split only at its vertices.
    kCollapsed  ///< It is one point in space, so it may be split anywhere.
  };

  [[nodiscard]] int span() const { return std::abs(last - first); }
  /// Rounds alike whichever way the line points in the face, so it gives the same point on the face next door.
  [[nodiscard]] Uv vertex(int index) const {
    if (index == 0 || index == segments) return index == 0 ? from : to;
    const float fraction = float(index) / float(segments);
    return from +
           Uv(int(std::lrint(float(to.x - from.x) * fraction)), int(std::lrint(float(to.y - from.y) * fraction)));
  }

  Uv from, to;
  int16_t segments = 1;         ///< For a long side, about how many it would need.
  int16_t first = 0, last = 1;  ///< The vertices at the patch's corners, in the patch's order.
  State state = State::kUnmeasured;
};

/// A quad in the uv of a face. It need not be a rectangle, and a side may have no length.
struct Patch {
  static Patch ofFace(int face, const Seams& seams);

  [[nodiscard]] FacePoint ownerOf(const Uv& point) const { return seams->ownerOf(face, point); }
  [[nodiscard]] FaceLine ownerOf(const Uv& from, const Uv& to) const { return seams->ownerOf(face, from, to); }

  /// The lattice's quads along u (direction 0) or v (1). All sides are decided or collapsed.
  [[nodiscard]] int quadsAlong(int direction) const {
    return std::max({sides[2 * direction].span(), sides[2 * direction + 1].span(), 1});
  }
  /// With `apron` more all round.
  [[nodiscard]] int latticePoints(int apron) const {
    return (quadsAlong(0) + 1 + 2 * apron) * (quadsAlong(1) + 1 + 2 * apron);
  }
  [[nodiscard]] bool isSingleQuad() const { return quadsAlong(0) * quadsAlong(1) == 1; }
  /// The sides must have been measured.
  [[nodiscard]] bool canBeDiced(int apron) const;
  [[nodiscard]] std::array<Patch, 2> split() const;

  const Seams* seams;
  int face;
  int splits = 0;  ///< On the way from the whole face.
  std::array<Uv, 4> corners;
  std::array<PatchSide, 4> sides;  ///< By SideName.
};

}  // namespace olema
