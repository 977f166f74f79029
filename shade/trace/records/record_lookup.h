// Interpolates records at a batch of shading points.
#pragma once

#include "shade/trace/records/record_grid.h"

namespace olema {

/// With less weight, the records are of other surfaces.
constexpr float kMatchedWeight = 1e-3F;

/// What the records say of each point, besides its light.
struct RecordMatch {
  Column3 pixel;  ///< As TraceView::project gives it.
  Column weight;  ///< Of the records in all. Near 0, none of them stands for the point.
  Column detail;  ///< Not 0 where PixelLight may know more, and below 0 near a `kUntracedEdge`.
};

struct RecordQuery {
  int count;
  const Column3 &position, &normal;  ///< At mid-shutter.
  const Column3& litNormal;          ///< With any normal map.
  const Shader* shader;
  int channels;
  bool isTinted;  ///< Whether shadows may have colours.
};

/// A point's values depend on that point alone. A side that has no records gets those of the other.
void lookUpRecords(const RecordGrid& grid, const TraceView& view, const RecordQuery& query, IncidentSides& light,
                   RecordMatch& match);

}  // namespace olema
