#include "tessellate/split/sliver_corners.h"

namespace olema {
namespace {

/// In shading samples: the longest cut, which is one segment.
constexpr float kLongestCut = 2;

PatchSide reversed(PatchSide side) {
  std::swap(side.first, side.last);
  return side;
}

/// A patch's sides as they run round it, each from the corner of its own number.
struct Rim {
  explicit Rim(const Patch& patch)
      : corners(patch.corners),
        sides{patch.sides[kBottom], patch.sides[kRight], reversed(patch.sides[kTop]), reversed(patch.sides[kLeft])} {}

  [[nodiscard]] Patch patchLike(Patch patch) const {
    patch.corners = corners;
    patch.sides = {sides[0], reversed(sides[2]), reversed(sides[3]), sides[1]};
    return patch;
  }

  std::array<Uv, 4> corners;
  std::array<PatchSide, 4> sides;
};

PatchSide oneSegment(const Uv& from, const Uv& to) {
  return {from, to, 1, 0, int16_t(from != to), PatchSide::State::kDecided};
}

/// Cuts from one of the tip's neighbours to the vertex that is `steps` from the tip, on its way to the other.
std::array<Patch, 2> cutOff(const Patch& patch, int tip, bool fromNext, int steps) {
  const int previous = (tip + 3) % 4, next = (tip + 1) % 4;
  Rim rest(patch), triangle = rest;
  PatchSide in = rest.sides[previous], out = rest.sides[tip];
  const auto onwards = [](const PatchSide& side) { return side.first < side.last ? 1 : -1; };
  Uv start = rest.corners[previous], end = rest.corners[next];
  if (fromNext) {
    in.first = rest.sides[previous].last = int16_t(in.last - steps * onwards(in));
    start = rest.corners[tip] = in.vertex(in.first);
    rest.sides[tip] = oneSegment(start, end);
  } else {
    out.last = rest.sides[tip].first = int16_t(out.first + steps * onwards(out));
    end = rest.corners[tip] = out.vertex(out.last);
    rest.sides[previous] = oneSegment(start, end);
  }
  const Uv point = patch.corners[tip];
  triangle.corners = {end, start, point, point};
  triangle.sides = {oneSegment(end, start), in, oneSegment(point, point), out};
  return {triangle.patchLike(patch), rest.patchLike(patch)};
}

std::array<Vec3f, 4> cornersInSpace(const Instance& instance, const Patch& patch) {
  const Face& face = instance.topology().face(patch.face);
  const auto [a, b, c, d] = instance.cornersOf(patch.face);
  std::array<Vec3f, 4> corners;
  for (int i = 0; i < 4; ++i) {
    const Vec2f uv = Vec2f(patch.corners[i]) / float(face.size());
    corners[i] = a + (b - a) * uv.x + (d - a + (a - b + c - d) * uv.x) * uv.y;
  }
  return corners;
}

}  // namespace

std::optional<std::array<Patch, 2>> cutSliverCorner(const Instance& instance, const Patch& patch) {
  if (instance.rate().sliverStretch == 1 || patch.quadsAlong(0) == 1 || patch.quadsAlong(1) == 1) return std::nullopt;
  const std::array<Vec3f, 4> at = cornersInSpace(instance, patch);
  const Rim rim(patch);
  for (int tip = 0; tip < 4; ++tip) {
    const int previous = (tip + 3) % 4, next = (tip + 1) % 4;
    if (rim.sides[previous].span() < 2 || rim.sides[tip].span() < 2) continue;
    const bool fromNext = (at[next] - at[tip]).length2() < (at[previous] - at[tip]).length2();
    const Vec3f shorter = at[fromNext ? next : previous] - at[tip], longer = at[fromNext ? previous : next] - at[tip];
    const auto span = float(rim.sides[fromNext ? previous : tip].span());
    const float along = shorter.dot(longer) / longer.length2();
    if (!(along * span >= 1)) continue;
    const Vec3f foot = at[tip] + longer * along;
    if (instance.mostPixelsBetween(foot, at[tip] + shorter) < kLongestCut * instance.rate().sharp) {
      return cutOff(patch, tip, fromNext, int(std::lrint(std::min(along, 1.0F) * span)));
    }
  }
  return std::nullopt;
}

}  // namespace olema
