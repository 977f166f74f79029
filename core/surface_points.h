// What passes between tessellation and shading: points on a surface, a column for each coordinate.
#pragma once

#include <array>
#include <vector>

#include "core/interval.h"
#include "core/math.h"

namespace olema {

/// Lanes in the widest vector of any SIMD target.
constexpr int kMaxLanes = 16;
constexpr int kMaxPoints = 1024;

/// Kernels work in whole vectors, so they read and write past the last point. What lies there may be any float.
template <class Value>
struct alignas(64) ColumnOf : std::array<Value, kMaxPoints + 3 * kMaxLanes> {};
using Column = ColumnOf<float>;
using Column3 = std::array<Column, 3>;

inline Vec3f pointOf(const Column3& columns, size_t i) { return {columns[0][i], columns[1][i], columns[2][i]}; }

inline void setPoint(Column3& columns, size_t i, const Vec3f& value) {
  for (int axis = 0; axis < 3; ++axis) columns[axis][i] = value[axis];
}

/// Which columns of SurfacePoints are read; the others need not be filled.
struct SurfaceInputs {
  struct Steps {
    [[nodiscard]] bool any() const { return objectPosition || position || uv || secondUv || normal; }

    bool objectPosition = false, position = false, uv = false, secondUv = false, normal = false;

    bool operator==(const Steps&) const = default;
  };

  [[nodiscard]] bool anyUvs() const { return uv || secondUv || steps.uv || steps.secondUv; }
  /// Whether any column is read that a mesh gives at its corners.
  [[nodiscard]] bool anyAttribute() const { return uv || secondUv || color || alpha || tangent; }

  bool objectPosition = false, position = false, normal = false, uv = false, color = false;
  bool secondUv = false, alpha = false, tangent = false;
  Steps steps{};

  bool operator==(const SurfaceInputs&) const = default;
};

/// What either reads.
inline SurfaceInputs operator|(const SurfaceInputs& a, const SurfaceInputs& b) {
  const SurfaceInputs::Steps steps{a.steps.objectPosition || b.steps.objectPosition,
                                   a.steps.position || b.steps.position, a.steps.uv || b.steps.uv,
                                   a.steps.secondUv || b.steps.secondUv, a.steps.normal || b.steps.normal};
  return {a.objectPosition || b.objectPosition,
          a.position || b.position,
          a.normal || b.normal,
          a.uv || b.uv,
          a.color || b.color,
          a.secondUv || b.secondUv,
          a.alpha || b.alpha,
          a.tangent || b.tangent,
          steps};
}

/// The change from a shading sample to its neighbour in one direction, on the undisplaced surface. The two directions'
/// steps span the patch of surface that the sample stands for, and over which its textures are averaged.
template <class Number>
struct SurfaceSteps {
  std::array<Number, 3> objectPosition, position;
  std::array<Number, 2> uv, secondUv;
  std::array<Number, 3> normal;  ///< Of the displaced surface.
};

/// Knows which of a batch's points are neighbours.
class Lattice {
 public:
  /// How much `values` change from each point to the next, in the two directions.
  virtual void findSteps(const Column3& values, Column3& across, Column3& up) const = 0;
  /// The same for normals, over no less than a quarter of a shading sample. Otherwise a facet far smaller than a pixel
  /// would keep all of a highlight to itself, and sparkle as samples found or missed it.
  virtual void findTurns(const Column3& normals, Column3& across, Column3& up) const = 0;

 protected:
  ~Lattice() = default;
};

struct SurfacePoints {
  int count = 0;
  Column3 objectPosition;  ///< `Po`: object space, undisplaced.
  Column3 position;        ///< `P` less the eye's position, which keeps it precise far from the origin. World axes.
  Column3 normal;          ///< `N`: world space, of unit length, on the front.
  std::array<Column, 2> uv;
  Column3 color;                   ///< `Cd`.
  std::array<Column, 2> secondUv;  ///< `uv2`.
  Column alpha;                    ///< `Ca`.
  std::array<Column, 4> tangent;   ///< As a Pose has it, but in world space. Of any length.
  std::array<SurfaceSteps<Column>, 2> steps;
  const Lattice* lattice = nullptr;  ///< Null if the points are scattered.
};

/// Where points are at even times from the shutter's opening to its closing, as `position`; empty if they stand still.
using VertexPaths = std::vector<Column3>;

/// Ranges that hold every point of a piece of surface, in the spaces of SurfacePoints.
struct SurfaceBounds {
  std::array<Interval, 3> objectPosition, position, normal;
  std::array<Interval, 2> uv;
  std::array<Interval, 3> color;
  std::array<Interval, 2> secondUv{Interval::everything(), Interval::everything()};
  Interval alpha{0, 1.001F};
  std::array<Interval, 4> tangent{};  ///< No displacement reads it.
  std::array<SurfaceSteps<Interval>, 2> steps{};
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
  /// A cheaper one that has the same shape within `bounds`, or else this.
  [[nodiscard]] virtual const Displacement& within(const SurfaceBounds& /*bounds*/) const { return *this; }
};

}  // namespace olema
