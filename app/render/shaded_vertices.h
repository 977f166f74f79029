// Chooses the points at which a grid is shaded, where fewer than its vertices serve.
//
// Those that are known to be unseen are left out. A model's bevels and pipes are slivers, many to a pixel: each is
// shaded along its middle, for both its sides at once.
#pragma once

#include "app/render/grid_loop.h"
#include "core/point_subset.h"

namespace olema {

class ShadedVertices {
 public:
  /// The slot must outlive it.
  ShadedVertices(const GridSlot& slot, const Shader& shader);

  /// From a point for each vertex. Valid until the next call.
  const SurfacePoints& pick(const SurfacePoints& all, const SurfaceInputs& wanted) {
    return pairs_.empty() ? all : subset_.emplace(all, wanted, pairs_).points();
  }

  // Where those points' colours go.
  Rgba* front() { return pairs_.empty() ? grid_.frontColors() : front_.data(); }
  /// Null if the grid has one side.
  Rgba* back() { return !grid_.doubleSided ? nullptr : pairs_.empty() ? grid_.backColors() : back_.data(); }
  /// Calls `visit(vertex, point)` for all vertices. Those that are unseen have the first point.
  template <class Visit>
  void forEachVertex(Visit visit) const {
    for (int i = 0; i < grid_.vertexCount; ++i) visit(i, pairs_.empty() ? i : 0);
    for (int i = 0; i < int(pairs_.size()); ++i) {
      for (const int vertex : pairs_[i]) visit(vertex, i);
    }
  }
  /// Gives the grid's vertices those colours.
  void spreadColors() const;

 private:
  Grid& grid_;
  std::vector<PointPair> pairs_;  ///< Empty if each vertex is shaded alone.
  std::optional<PointSubset> subset_;
  ColumnOf<Rgba> front_, back_;
};

}  // namespace olema
