// Finds the surfaces that the picture shows, and puts records on them.
#pragma once

#include "shade/trace/records/record_sites.h"
#include "shade/trace/trace_context.h"

namespace olema {

/// How deep a pinhole sees at mid-shutter, at about every pixel. It says which shading points deserve rays of their
/// own.
struct DepthMap {
  /// Whether a point lies behind all four probes round it. `pixel` is as TraceView::project gives it. What is out of
  /// view is hidden too.
  [[nodiscard]] bool hides(const Vec3f& pixel, float pixelSize) const {
    const float x = pixel.x / spacing + 0.5F, y = pixel.y / spacing + 0.5F;
    if (!(pixel.z > 0 && x > -1 && x < float(columns + 2) && y > -1 && y < float(rows + 2))) return true;
    const auto at = [&](int column, int row) {
      return depths[size_t(std::clamp(row, 0, rows - 1)) * columns + std::clamp(column, 0, columns - 1)];
    };
    const int right = int(x), below = int(y);
    return pixel.z - 2 * pixelSize >
           std::max({at(right - 1, below - 1), at(right, below - 1), at(right - 1, below), at(right, below)});
  }

  float spacing = 1;  ///< In pixels.
  int columns = 0, rows = 0;
  std::vector<float> depths;
};

/// Fills all three. The records have no values yet.
void placeRecords(const TraceContext& context, float shadingRate, const ParallelFor& parallelFor, RecordGrid& grid,
                  RecordSites& sites, DepthMap& depths);

/// Records for what the mirrors and the glass among `seenSites` show, each in the cell where it shows.
void placeMirroredRecords(const TraceContext& context, const RecordGrid& seen, const RecordSites& seenSites,
                          const ParallelFor& parallelFor, RecordGrid& grid, RecordSites& sites);

}  // namespace olema
