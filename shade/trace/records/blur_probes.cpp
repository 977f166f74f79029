// Probes across the lens and the shutter, which find what a pinhole does not see.
#include "shade/trace/records/probes.h"
#include "shade/trace/sequence_reader.h"

namespace olema {
namespace {

/// A point that the lens or the shutter shows, as it is at mid-shutter.
struct Glimpse {
  Hit hit;
  Vec3f toEye;
  Imath::V2i cell;
  const Shader* fuzz;  ///< Null for any other surface.
};

bool standsFor(const Record& record, const Glimpse& glimpse) {
  if (glimpse.fuzz != nullptr) return record.shader == glimpse.fuzz;
  return record.affinity(glimpse.hit.position, glimpse.hit.normalFacing(-glimpse.toEye)) > 0.02F;
}

/// Those of a row of cells that no record stands for: blur reveals them, and the pinhole does not see them.
std::vector<Glimpse> findGlimpses(const TraceContext& context, RayCaster& caster, const RecordGrid& grid, int row) {
  constexpr int kRaysACell = 2;
  SequenceReader pixels(context, SequenceUse::kPixel), times(context, SequenceUse::kTime),
      lens(context, SequenceUse::kLens);
  std::vector<Ray> rays;
  for (int i = 0; i < grid.columns * kRaysACell; ++i) {
    const Imath::V2i cell(i / kRaysACell, row);
    const uint32_t index = mortonIndex(cell.x, cell.y) * kRaysACell + i % kRaysACell;
    rays.push_back(context.view.rayThrough((Vec2f(cell) + pixels.at(1, index).square) * grid.cellSize,
                                           times.at(1, index).square.x, lens.at(1, index).square));
  }
  std::vector<Glimpse> glimpses;
  std::vector<Hit> hits(rays.size());
  caster.intersect(rays, hits);
  for (size_t i = 0; i < rays.size(); ++i) {
    const Ray& ray = rays[i];
    forEachShown(caster, ray, hits[i], [&](const Hit& seen, float /*share*/) {
      const RayObject& object = context.scene.objectOf(seen);
      Hit hit = object.moves() ? object.hitAt(seen, kMidShutter) : seen;
      hit.time = kMidShutter;
      // An object that turns may show the side that is away from the eye at mid-shutter.
      const Vec3f way = context.view.directionTo(hit.position);
      const Vec3f toEye = hit.isBack(way) == seen.isBack(ray.direction) ? -way : mirrored(-way, hit.faceNormal);
      const Vec3f pixel = context.view.project(hit.position);
      const Glimpse glimpse{hit,
                            toEye,
                            {int(std::floor(pixel.x / grid.cellSize)), int(std::floor(pixel.y / grid.cellSize))},
                            object.mesh().isFuzz ? object.shader : nullptr};
      bool isKnown = false;
      if (glimpse.cell.x >= 0 && glimpse.cell.x < grid.columns && glimpse.cell.y >= 0 && glimpse.cell.y < grid.rows) {
        grid.forEachAround(grid.placeOf(pixel), [&](const Record& record, float weight) {
          isKnown |= !isKnown && weight > 0.1F && standsFor(record, glimpse);
        });
      }
      if (!isKnown) glimpses.push_back(glimpse);
    });
  }
  return glimpses;
}

}  // namespace

RecordSpots probeBlur(const TraceContext& context, const RecordGrid& grid, const ParallelFor& parallelFor) {
  std::vector<std::vector<Glimpse>> rows(grid.rows);
  context.forEachRun(rows.size(), 1, parallelFor, [&](RayCaster& caster, size_t row, size_t /*end*/) {
    rows[row] = findGlimpses(context, caster, grid, int(row));
  });
  // The grid may grow to hold them, by up to its own size each way. Those beyond that go to its rim.
  const Imath::V2i size(grid.columns, grid.rows);
  std::vector<Glimpse> glimpses;
  for (const std::vector<Glimpse>& row : rows) {
    for (Glimpse glimpse : row) {
      glimpse.cell = {std::clamp(glimpse.cell.x, -size.x, 2 * size.x), std::clamp(glimpse.cell.y, -size.y, 2 * size.y)};
      glimpses.push_back(glimpse);
    }
  }
  std::ranges::stable_sort(glimpses, {},
                           [](const Glimpse& glimpse) { return std::pair(glimpse.cell.y, glimpse.cell.x); });

  RecordSpots revealed;
  size_t cellStart = 0;
  for (const Glimpse& glimpse : glimpses) {
    if (!revealed.spots.empty() && revealed.spots.back().cell != glimpse.cell) cellStart = revealed.spots.size();
    const auto inCell = std::span(revealed.spots).subspan(cellStart);
    if (inCell.size() == kMostRecordsInACell ||
        std::ranges::any_of(inCell, [&](const RecordSpot& spot) { return standsFor(spot.record(), glimpse); })) {
      continue;
    }
    revealed.add(context, glimpse.hit, glimpse.toEye, glimpse.cell,
                 context.view.pixelSize(glimpse.hit.position) * grid.cellSize);
    revealed.addMember(glimpse.hit, ProbeHit::kNoProbe, 1);
  }
  return revealed;
}

}  // namespace olema
