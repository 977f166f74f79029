// The records round each one that lie on the same surface as it does.
#pragma once

#include "core/parallel_for.h"
#include "shade/trace/records/record_grid.h"

namespace olema {

/// Immutable. The grid must outlive it, and its records may not move.
class RecordNeighbours {
 public:
  RecordNeighbours() = default;
  /// `cells` has each record's.
  RecordNeighbours(const RecordGrid& grid, std::vector<Imath::V2i> cells, const ParallelFor& parallelFor);

  /// Calls `visit(index, weight)` for those in 3 by 3 cells, `step` apart. Record `index` is one of them.
  template <class Visit>
  void forEach(uint32_t index, int step, Visit visit) const {
    if (step > kListedSteps) return search(index, step, visit);
    const Run& run = runs_[index / kRun];
    const size_t list = index % kRun * kListedSteps + step - 1;
    for (uint32_t i = run.starts[list]; i < run.starts[list + 1]; ++i) visit(run.all[i].index, run.all[i].weight);
  }

 private:
  /// The nearer ones are asked for many times.
  static constexpr int kListedSteps = 2;
  static constexpr size_t kRun = 256;

  struct Neighbour {
    uint32_t index;
    float weight;
  };
  struct Run {
    std::vector<Neighbour> all;
    std::array<uint32_t, kRun * kListedSteps + 1> starts;
  };

  template <class Visit>
  void search(uint32_t index, int step, Visit visit) const {
    const Record& own = grid_->records[index];
    const float perTolerance = 0.5F / (kPlaneTolerance * own.spacing);
    for (int down = -1; down <= 1; ++down) {
      for (int across = -1; across <= 1; ++across) {
        const int column = cells_[index].x + across * step, row = cells_[index].y + down * step;
        if (column < 0 || column >= grid_->columns || row < 0 || row >= grid_->rows) continue;
        const float kernel = (across == 0 ? 1 : 0.7F) * (down == 0 ? 1 : 0.7F);
        for (auto [i, end] = grid_->recordsIn(row, column, column); i < end; ++i) {
          if (const float weight = i == index ? 1 : likeness(own, grid_->records[i], perTolerance); weight > 0.01F) {
            visit(i, kernel * weight);
          }
        }
      }
    }
  }

  static float likeness(const Record& a, const Record& b, float perTolerance) {
    const float cosine = a.normal.dot(b.normal);
    if (cosine < 0.7F) return 0;
    // Measured along the mean of the normals, points of one sphere lie in one plane.
    const float off = (a.normal + b.normal).dot(b.position - a.position) * perTolerance, far = 1 + off * off;
    return 1 / ((1 + 40 * (1 - cosine)) * far * far);
  }

  const RecordGrid* grid_ = nullptr;
  std::vector<Imath::V2i> cells_;
  std::vector<Run> runs_;
};

}  // namespace olema
