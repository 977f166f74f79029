// Where records are to go, before they are sorted into a grid.
#pragma once

#include "shade/trace/records/record_sites.h"
#include "shade/trace/trace_context.h"

namespace olema {

constexpr size_t kMostRecordsInACell = 8;

/// The little that is known of a record and its site at first.
struct RecordSpot {
  [[nodiscard]] Record record() const { return {hit.position, normal, spacing, shader}; }

  Hit hit;
  Vec3f toEye, normal;
  Imath::V2i cell;
  float spacing;
  const Shader* shader;
  uint32_t firstMember, memberCount = 0;
  float pixels = 0;
};

/// Those that one task has found.
struct RecordSpots {
  void add(const TraceContext& context, const Hit& hit, const Vec3f& toEye, const Imath::V2i& cell, float spacing);
  /// To the last spot. `share` is how much of the probe's pixel shows it.
  void addMember(const MeshPoint& point, int probe, float share) {
    members.push_back({point, probe});
    spots.back().pixels += share;
    ++spots.back().memberCount;
  }

  std::vector<RecordSpot> spots;
  std::vector<ProbeHit> members;
};

/// Gives a grid its records, and makes their sites unless `sites` is null, in which case `parts` are left as they are.
/// `firstCell` is that of the grid's corner, in the spots' own numbering.
void fillGrid(const TraceContext& context, std::span<RecordSpots> parts, const Imath::V2i& firstCell,
              const ParallelFor& parallelFor, RecordGrid& grid, RecordSites* sites);

}  // namespace olema
