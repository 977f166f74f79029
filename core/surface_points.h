// What passes between tessellation and shading: points on a surface, a column for each coordinate.
#pragma once

#include <array>

#include "core/interval.h"

namespace olema {

/// Lanes in the widest vector of any SIMD target.
constexpr int kMaxLanes = 16;
constexpr int kMaxPoints = 1024;

/// Kernels work in whole vectors, so they read and write past the last point. What lies there may be any float.
template <class Value>
struct alignas(64) ColumnOf : std::array<Value, kMaxPoints + 3 * kMaxLanes> {};
using Column = ColumnOf<float>;
using Column3 = std::array<Column, 3>;

/// Which columns of SurfacePoints are read; the others need not be filled.
struct SurfaceInputs {
  bool objectPosition = false, position = false, normal = false, uv = false, color = false;
};

struct SurfacePoints {
  int count = 0;
  Column3 objectPosition;  ///< `Po`: object space, undisplaced.
  Column3 position;        ///< `P` less the eye's position, which keeps it precise far from the origin. World axes.
  Column3 normal;          ///< `N`: world space, of unit length, on the front.
  std::array<Column, 2> uv;
  Column3 color;  ///< `Cd`.
};

/// Ranges that hold every point of a piece of surface, in the spaces of SurfacePoints.
struct SurfaceBounds {
  std::array<Interval, 3> objectPosition, position, normal;
  std::array<Interval, 2> uv;
  std::array<Interval, 3> color;
};

/// How far a surface moves along its normal, in object space. Immutable, so threads share it.
class Displacement {
 public:
  virtual ~Displacement() = default;

  [[nodiscard]] virtual SurfaceInputs inputs() const = 0;
  /// A point's distance is finite, and depends on that point alone: not on its lane, or on the other points.
  virtual void evaluate(const SurfacePoints& points, Column& distances) const = 0;
  /// Holds what `evaluate` gives for any point within `bounds`, rounding included. May be infinite.
  [[nodiscard]] virtual Interval bound(const SurfaceBounds& bounds) const = 0;
};

}  // namespace olema
