// Faces: the square domains that every surface is cut into, and points on them.
#pragma once

#include <array>
#include <cstdint>

#include "core/math.h"
#include "core/surface_points.h"

namespace olema {

/// A place on a face, in whole units, so that it carries over to the next face without rounding.
using Uv = Imath::V2i;

/// A part of a polygon spans half of each of the polygon's edges, and has half the units.
constexpr int kFaceBits = 24, kPartBits = kFaceBits - 1;

/// Sides come in opposite pairs, and each runs the way that u or v grows.
enum SideName { kBottom, kTop, kLeft, kRight };
/// The corners that each side runs from and to. Corners go counter-clockwise from (0, 0).
constexpr std::array<std::array<int, 2>, 4> kSideEnds{{{0, 1}, {3, 2}, {0, 3}, {1, 2}}};
constexpr Uv unitCorner(int corner) { return {corner == 1 || corner == 2 ? 1 : 0, corner / 2}; }

/// A quad; a triangle, whose last corner is repeated; or the part of a polygon between a corner, the middles of its
/// two edges and the centre. A polygon's parts are consecutive faces.
struct Face {
  static constexpr int kCentre = -1;

  [[nodiscard]] bool isPart() const { return corners[2] == kCentre; }
  [[nodiscard]] int bits() const { return isPart() ? kPartBits : kFaceBits; }
  [[nodiscard]] int size() const { return 1 << bits(); }

  int polygon;
  /// The mesh's corners. A part has its own, the next, kCentre and the previous.
  std::array<int, 4> corners;
};

struct FacePoint {
  int face;
  Uv uv;
};

/// A line between two points of a face, or the rectangle that has it as a diagonal.
struct FaceLine {
  int face;
  Uv from, to;
};

struct FacePoints {
  void add(const FacePoint& point) {
    face[count] = point.face;
    u[count] = point.uv.x;
    v[count++] = point.uv.y;
  }

  int count = 0;
  ColumnOf<int32_t> face, u, v;
};

}  // namespace olema
