// Expressions averaged over the patch of surface that each shading sample stands for.
#pragma once

#include <optional>
#include <vector>

#include "core/surface_points.h"
#include "shade/expression/graph.h"

namespace olema {

/// Runs the band-limited program, and where that finds a jump near, supersamples the plain one. Immutable.
class FilteredProgram {
 public:
  static constexpr int kMostOutputs = 32;

  FilteredProgram() = default;
  FilteredProgram(Graph& graph, const std::vector<Term>& outputs);

  /// As it was written, which is cheaper.
  [[nodiscard]] const Program& unfiltered() const { return plain_; }
  [[nodiscard]] SurfaceInputs inputs() const { return inputs_; }

  /// As `interpret`.
  void run(const SurfacePoints& points, Column* results) const;

 private:
  void supersample(const SurfacePoints& points, std::span<const int> chosen, Column* results) const;

  Program plain_;
  std::optional<Program> bandLimited_;
  SurfaceInputs inputs_;
};

}  // namespace olema
