// Some of a batch's points, packed together.
#pragma once

#include <span>

#include "core/surface_points.h"

namespace olema {

/// One of a batch's points twice, or two that are so close that the point between them may stand for both.
using PointPair = std::array<int, 2>;

/// Its points keep their neighbours, but a step is right only if those are in the subset too.
class PointSubset final : private Lattice {
 public:
  /// Copies the `wanted` columns. `all` has a lattice. It and `chosen` must outlive the subset.
  PointSubset(const SurfacePoints& all, const SurfaceInputs& wanted, std::span<const PointPair> chosen);
  PointSubset(const PointSubset&) = delete;

  [[nodiscard]] const SurfacePoints& points() const { return points_; }

 private:
  using Find = void (Lattice::*)(const Column3&, Column3&, Column3&) const;

  void findSteps(const Column3& values, Column3& across, Column3& up) const override {
    ask(&Lattice::findSteps, values, across, up);
  }
  void findTurns(const Column3& normals, Column3& across, Column3& up) const override {
    ask(&Lattice::findTurns, normals, across, up);
  }
  void ask(Find find, const Column3& values, Column3& across, Column3& up) const;
  void pick(std::span<const Column> from, std::span<Column> to) const;

  const SurfacePoints& all_;
  std::span<const PointPair> chosen_;
  SurfacePoints points_;
};

}  // namespace olema
