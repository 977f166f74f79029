#include "shade/trace/records/record_spots.h"

#include <numeric>

namespace olema {

void RecordSpots::add(const TraceContext& context, const Hit& hit, const Vec3f& toEye, const Imath::V2i& cell,
                      float spacing) {
  const RayObject& object = context.scene.objectOf(hit);
  const Vec3f normal = object.mesh().isFuzz ? toEye : object.originAt(hit, hit.time, hit.isBack(-toEye)).normal;
  spots.push_back({hit, toEye, normal, cell, spacing, object.shader, uint32_t(members.size())});
  spots.back().hit.footprint = spacing;
}

void fillGrid(const TraceContext& context, std::span<RecordSpots> parts, const Imath::V2i& firstCell,
              const ParallelFor& parallelFor, RecordGrid& grid, RecordSites* sites) {
  // A counting sort.
  const auto indexOf = [&](const RecordSpot& spot) {
    return size_t(spot.cell.y - firstCell.y) * grid.columns + (spot.cell.x - firstCell.x);
  };
  grid.starts.assign(size_t(grid.columns) * grid.rows + 2, 0);
  for (const RecordSpots& part : parts) {
    for (const RecordSpot& spot : part.spots) ++grid.starts[indexOf(spot) + 2];
  }
  std::partial_sum(grid.starts.begin(), grid.starts.end(), grid.starts.begin());
  std::vector<std::pair<const RecordSpots*, const RecordSpot*>> sorted(grid.starts.back());
  for (const RecordSpots& part : parts) {
    for (const RecordSpot& spot : part.spots) sorted[grid.starts[indexOf(spot) + 1]++] = {&part, &spot};
  }
  grid.starts.pop_back();

  const auto fillRecords = [&] {
    grid.records.clear();
    // With room for those that blur may yet reveal.
    grid.records.reserve(sorted.size() + (sites == nullptr ? sorted.size() / 4 : 0));
    for (const auto& [part, spot] : sorted) grid.records.push_back(spot->record());
  };
  if (sites == nullptr) return fillRecords();
  const auto fillSites = [&] {
    sites->sites.reserve(sorted.size());
    for (const auto& [part, spot] : sorted) {
      sites->sites.push_back({.hit = spot->hit,
                              .back = spot->hit.isBack(-spot->toEye),
                              .toEye = spot->toEye,
                              .cell = spot->cell - firstCell,
                              .sequenceIndex = mortonIndex(spot->cell.x, spot->cell.y),
                              .members = std::span(part->members).subspan(spot->firstMember, spot->memberCount),
                              .pixels = spot->pixels,
                              .isFuzz = context.scene.objectOf(spot->hit).mesh().isFuzz});
    }
  };
  parallelFor(2, [&](int begin, int end) {
    for (int job = begin; job < end; ++job) job == 0 ? fillRecords() : fillSites();
  });
  std::vector<Imath::V2i> cells(sorted.size());
  std::ranges::transform(sites->sites, cells.begin(), &RecordSite::cell);
  sites->neighbours = {grid, std::move(cells), parallelFor};
  for (RecordSpots& part : parts) sites->members.push_back(std::exchange(part, {}).members);
}

}  // namespace olema
