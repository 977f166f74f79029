#include "tessellate/surface/seams.h"

#include <optional>

namespace olema {
namespace {

Seams::Anchor anchorAt(int face, int corner, int towards) {
  const Uv at = unitCorner(corner), way = unitCorner(towards) - at;
  // Of a part only corner 0 is a vertex, so the far corners are always a whole face away.
  return {face, int8_t(2 * at.x), int8_t(2 * at.y), int8_t(way.x), int8_t(way.y)};
}

}  // namespace

const Seams& ownSeams(const std::array<int, 4>& vertices) {
  // Each side has two bits: whether it is reversed, and whether it is collapsed.
  static const std::array<Seams, 256> kEveryKind = [] {
    std::array<Seams, 256> all;
    for (int kind = 0; kind < 256; ++kind) {
      all[kind].size = 1 << kFaceBits;
      for (int i = 0; i < 4; ++i) {
        const auto [from, to] = kSideEnds[i];
        all[kind].corners[i] = anchorAt(0, i, i);
        all[kind].sides[i] = {anchorAt(0, from, kind >> 2 * i & 2 ? from : to), (kind >> 2 * i & 1) != 0};
      }
    }
    return all;
  }();
  int kind = 0;
  for (int i = 0; i < 4; ++i) {
    const int from = vertices[kSideEnds[i][0]], to = vertices[kSideEnds[i][1]];
    kind |= (int(from > to) + 2 * int(from == to)) << 2 * i;
  }
  return kEveryKind[kind];
}

SeamFinder::SeamFinder(const Mesh& mesh, const std::vector<Face>& faces)
    : mesh_(mesh), faces_(faces), cornersAtVertex_(mesh.rest.positions.size(), [this](auto add) {
        for (int face = 0; face < int(faces_.size()); ++face) {
          const int vertices = faces_[face].isPart() ? 1 : 4;
          for (int corner = 0; corner < vertices; ++corner) add(vertexAt(face, corner), 4 * face + corner);
        }
      }) {}

Seams SeamFinder::seamsOf(int face) const {
  Seams seams = findSeams(face);
  for (Seams::Side& side : seams.sides) side.start.facesOn -= face;
  for (Seams::Anchor& corner : seams.corners) corner.facesOn -= face;
  return seams;
}

Seams SeamFinder::findSeams(int index) const {
  const Face& face = faces_[index];
  Seams seams{face.size(), {}, {}};
  if (!face.isPart()) {
    for (int i = 0; i < 4; ++i) {
      seams.corners[i] = ownerOfVertex(vertexAt(index, i));
      seams.sides[i] = ownerOfEdge(vertexAt(index, kSideEnds[i][0]), vertexAt(index, kSideEnds[i][1]));
    }
    return seams;
  }

  const int vertex = vertexAt(index, 0), next = vertexAt(index, 1), previous = vertexAt(index, 3);
  const int firstPart = index - (face.corners[0] - mesh_.faceStarts[face.polygon]);
  const int previousPart = index + face.corners[3] - face.corners[0];
  seams.corners = {
      ownerOfVertex(vertex), ownerOfMiddle(vertex, next), {firstPart, 1, 1}, ownerOfMiddle(vertex, previous)};
  seams.sides[kBottom] = ownerOfEdge(vertex, next);
  seams.sides[kLeft] = ownerOfEdge(vertex, previous);
  seams.sides[kRight].start = {index, 1, 0, 0, 1};
  seams.sides[kTop].start = {previousPart, 1, 0, 0, 1};
  for (Seams::Side& side : seams.sides) side.halved = false;
  return seams;
}

Seams::Anchor SeamFinder::ownerOfVertex(int vertex) const {
  const int first = cornersAtVertex_[vertex].front();
  return anchorAt(first / 4, first % 4, first % 4);
}

/// The first face that spans the whole edge, or else the first part at `from`.
Seams::Side SeamFinder::ownerOfEdge(int from, int to) const {
  if (from == to) return {ownerOfVertex(from)};
  // Searching from the end with fewer faces keeps a fan of thousands from taking the square of that.
  const bool backwards = cornersAtVertex_[to].size() < cornersAtVertex_[from].size();
  std::optional<Seams::Anchor> whole, part;
  for (const int entry : cornersAtVertex_[backwards ? to : from]) {
    const int index = entry / 4, corner = entry % 4;
    const Face& face = faces_[index];
    std::optional<Seams::Anchor>& first = face.isPart() ? part : whole;
    for (const int other : {corner ^ 1, corner ^ 3}) {
      if (first || vertexAt(index, other) != (backwards ? from : to)) continue;
      const int partAtOther = index + face.corners[other] - face.corners[0];
      first = !backwards      ? anchorAt(index, corner, other)
              : face.isPart() ? anchorAt(partAtOther, 0, 4 - other)
                              : anchorAt(index, other, corner);
    }
  }
  return {whole ? *whole : part.value_or(Seams::Anchor{}), from > to, part.has_value()};
}

Seams::Anchor SeamFinder::ownerOfMiddle(int from, int to) const {
  const Seams::Anchor start = ownerOfEdge(std::min(from, to), std::max(from, to)).start;
  return {start.facesOn, int8_t(start.u + start.du), int8_t(start.v + start.dv)};
}

}  // namespace olema
