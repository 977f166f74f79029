#include "tessellate/split/patch.h"

#include <algorithm>

namespace olema {
namespace {

using State = PatchSide::State;

/// Far more than it takes to reach the finest uvs. From here on a new side is one segment, so splitting always ends.
constexpr int kMostSplits = 96;

struct Cut {
  std::array<PatchSide, 2> pieces;  ///< In the patch's order.
  Uv at;
};

/// A single segment has no vertex to be cut at but an end: the last if `atLast`, else the first.
Cut cut(const PatchSide& side, bool atLast) {
  if (side.state == State::kDecided) {
    const auto index = int16_t(side.span() > 1 ? (side.first + side.last) / 2 : atLast ? side.last : side.first);
    Cut result{{side, side}, side.vertex(index)};
    result.pieces[0].last = result.pieces[1].first = index;
    return result;
  }
  const Uv middle = side.from + (side.to - side.from) / 2;
  const State state = side.state == State::kCollapsed ? State::kCollapsed : State::kUnmeasured;
  const PatchSide lower{side.from, middle, 1, side.first, side.last, state};
  const PatchSide upper{middle, side.to, 1, side.first, side.last, state};
  return side.first < side.last ? Cut{{lower, upper}, middle} : Cut{{upper, lower}, middle};
}

int urgency(const PatchSide& side) {
  constexpr int kBeforeAnyDecided = 1 << 16;
  return side.state == State::kLong ? kBeforeAnyDecided + side.segments : side.span();
}

}  // namespace

Patch Patch::ofFace(int face, const Seams& seams) {
  Patch patch;
  patch.face = face;
  patch.seams = &seams;
  for (int i = 0; i < 4; ++i) patch.corners[i] = unitCorner(i) * seams.size;
  for (int i = 0; i < 4; ++i) {
    const Uv start = patch.corners[kSideEnds[i][0]], end = patch.corners[kSideEnds[i][1]];
    PatchSide& side = patch.sides[i] = seams.sides[i].reversed ? PatchSide{end, start, 1, 1, 0} : PatchSide{start, end};
    if (seams.sides[i].halved) side.state = State::kLong;
    if (seams.sides[i].isCollapsed()) side.state = State::kCollapsed;
  }
  return patch;
}

bool Patch::canBeDiced(int apron) const {
  return std::ranges::none_of(sides, [](const PatchSide& side) { return side.state == State::kLong; }) &&
         latticePoints(apron) <= kMaxPoints;
}

std::array<Patch, 2> Patch::split() const {
  const bool acrossV =
      std::max(urgency(sides[kLeft]), urgency(sides[kRight])) > std::max(urgency(sides[kBottom]), urgency(sides[kTop]));
  const int firstCut = acrossV ? kLeft : kBottom, firstKept = acrossV ? kBottom : kLeft;

  std::array<Patch, 2> children{*this, *this};
  std::array<Uv, 2> ends;
  for (int i = 0; i < 2; ++i) {
    // Two sides of no length next to each other would leave one child with no area, and the other no smaller.
    const Cut made = cut(sides[firstCut + i], sides[firstKept].span() == 0);
    const auto [start, end] = kSideEnds[firstCut + i];
    children[0].sides[firstCut + i] = made.pieces[0];
    children[1].sides[firstCut + i] = made.pieces[1];
    children[0].corners[end] = children[1].corners[start] = ends[i] = made.at;
  }
  PatchSide between{ends[0], ends[1]};
  if (splits >= kMostSplits) between.state = State::kDecided;
  children[0].sides[firstKept + 1] = children[1].sides[firstKept] = between;
  children[0].splits = children[1].splits = splits + 1;
  return children;
}

}  // namespace olema
