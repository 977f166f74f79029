#include "shade/trace/records/record_neighbours.h"

namespace olema {

RecordNeighbours::RecordNeighbours(const RecordGrid& grid, std::vector<Imath::V2i> cells,
                                   const ParallelFor& parallelFor)
    : grid_(&grid), cells_(std::move(cells)), runs_((cells_.size() + kRun - 1) / kRun) {
  parallelFor(int(runs_.size()), [&](int begin, int end) {
    std::vector<Neighbour> found;
    for (size_t run = begin; run < size_t(end); ++run) {
      found.clear();
      uint32_t* start = runs_[run].starts.data();
      for (size_t i = run * kRun; i < std::min((run + 1) * kRun, cells_.size()); ++i) {
        for (int step = 1; step <= kListedSteps; ++step) {
          search(uint32_t(i), step, [&](uint32_t other, float weight) { found.push_back({other, weight}); });
          *++start = uint32_t(found.size());
        }
      }
      runs_[run].all = found;
    }
  });
}

}  // namespace olema
