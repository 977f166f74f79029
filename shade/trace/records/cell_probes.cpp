// Probes through a pinhole, which give each surface in each cell a record.
#include "shade/trace/records/probes.h"

namespace olema {
namespace {

/// A cell has this many probe rays each way.
constexpr int kProbesAcross = 4, kProbes = kProbesAcross * kProbesAcross;
/// In an order that starts at the middle, and whose every few are spread over the cell.
constexpr std::array<int, kProbes> kProbeOrder{5, 10, 3, 12, 6, 9, 0, 15, 1, 14, 7, 8, 2, 13, 4, 11};

/// Within the cell. A rotated grid, so that a wire a quarter of a pixel wide, or its shadow, cannot slip between them.
const std::array<Vec2f, kProbes> kProbePlaces = [] {
  std::array<Vec2f, kProbes> places;
  for (int i = 0; i < kProbes; ++i) {
    const auto column = float(kProbeOrder[i] % kProbesAcross), row = float(kProbeOrder[i] >> 2);
    places[i] = Vec2f(column + (row + 0.5F) / kProbesAcross, row + 1 - (column + 0.5F) / kProbesAcross) / kProbesAcross;
  }
  return places;
}();

/// Gives each surface in a cell one record. For one thread.
class CellProber {
 public:
  CellProber(const TraceContext& context, RayCaster& caster, float cellSize, DepthMap& depths)
      : context_(context), caster_(caster), cellSize_(cellSize), depths_(depths) {}

  void probe(const Imath::V2i& cell, RecordSpots& placed) {
    std::array<Ray, kProbes> rays;
    std::array<Hit, kProbes> hits;
    for (int first = 0; first < kProbes; first += kRayLanes) {
      Lanes<Vec2f> pixels;
      for (int i = 0; i < kRayLanes; ++i) pixels.set(i, (Vec2f(cell) + kProbePlaces[first + i]) * cellSize_);
      context_.view.raysThrough(pixels, &rays[first]);
    }
    caster_.intersect(rays, hits);
    shown_.clear();
    for (int i = 0; i < kProbes; ++i) {
      const Imath::V2i at =
          cell * kProbesAcross + Imath::V2i(kProbeOrder[i] % kProbesAcross, kProbeOrder[i] / kProbesAcross);
      const int probe = at.y * depths_.columns + at.x;
      const Hit last = forEachShown(caster_, rays[i], hits[i], [&](const Hit& hit, float share) {
        if (!context_.moment || context_.moment->isSubject[hit.object]) shown_.push_back({hit, probe, share});
      });
      depths_.depths[probe] = last.exists() ? context_.view.project(last.position).z : kEndless;
    }
    // In foliage there are more surfaces than records, which then go to those that show the most.
    if (shown_.size() > kProbes) std::ranges::stable_sort(shown_, std::greater(), &Shown::share);
    for (size_t count = 0; count < kMostRecordsInACell && !shown_.empty(); ++count) takeSurface(cell, placed);
  }

 private:
  /// Makes a record of the first hit, and of all that lie on the same surface.
  void takeSurface(const Imath::V2i& cell, RecordSpots& placed) {
    const Hit first = shown_.front();
    if (context_.scene.objectOf(first).mesh().isFuzz) return takeFuzz(first.object, cell, placed);
    const float spacing = context_.view.pixelSize(first.position) * cellSize_;
    const Vec3f direction = context_.view.directionTo(first.position), normal = first.normalFacing(direction);
    placed.add(context_, first, -direction, cell, spacing);
    const Shader* shader = placed.spots.back().shader;
    std::erase_if(shown_, [&](const Shown& hit) {
      const Vec3f offset = hit.position - first.position,
                  other = hit.normalFacing(context_.view.isOrthographic() ? direction
                                                                          : hit.position - context_.view.pinhole());
      const bool differs = context_.scene.objectOf(hit).shader != shader || normal.dot(other) < 0.6F ||
                           std::abs((normal + other).dot(offset)) > 1.2F * spacing;
      if (!differs) placed.addMember(hit, hit.probe, hit.share);
      return !differs;
    });
    if (placed.spots.back().memberCount == 0) shown_.erase(shown_.begin());  // It is not a number.
  }

  /// Light fades with depth in fur, so the nearer half of an object's hits get one record, and the farther another.
  void takeFuzz(int object, const Imath::V2i& cell, RecordSpots& placed) {
    const auto first =
        std::stable_partition(shown_.begin(), shown_.end(), [&](const Shown& hit) { return hit.object != object; });
    const std::span own(first, shown_.end());
    std::ranges::stable_sort(own, {}, &Shown::distance);
    const size_t nearer = own.size() >= kProbes / 2 ? own.size() / 2 : 0;
    for (const std::span<const Shown> layer : {own.first(nearer), own.subspan(nearer)}) {
      if (layer.empty()) continue;
      const Hit& middle = layer[layer.size() / 2];
      const float depth = layer.back().distance - layer.front().distance;
      const float spacing = context_.view.pixelSize(middle.position) * cellSize_;
      placed.add(context_, middle, -context_.view.directionTo(middle.position), cell, spacing);
      placed.spots.back().spacing = std::clamp(depth, 4 * spacing, 12 * spacing);
      for (const Shown& hit : layer) placed.addMember(hit, hit.probe, hit.share);
    }
    shown_.erase(first, shown_.end());
  }

  const TraceContext& context_;
  RayCaster& caster_;
  float cellSize_;
  DepthMap& depths_;
  struct Shown : Hit {
    int probe;
    float share;
  };
  std::vector<Shown> shown_;
};

/// Row by row: all, or those that a moment's subjects may show in.
std::vector<uint8_t> cellsToProbe(const TraceContext& context, const RecordGrid& grid) {
  std::vector<uint8_t> wanted(size_t(grid.columns) * grid.rows, !context.moment);
  if (!context.moment) return wanted;
  const auto cellOf = [&](int pixel) { return int(float(pixel) / grid.cellSize); };
  for (const Rect& window : context.moment->windows) {
    if (window.empty()) continue;
    const int left = cellOf(window.x0), right = std::min(cellOf(window.x1) + 1, grid.columns);
    for (int row = cellOf(window.y0); row < std::min(cellOf(window.y1) + 1, grid.rows); ++row) {
      std::fill_n(&wanted[row * grid.columns + left], right - left, 1);
    }
  }
  return wanted;
}

}  // namespace

std::vector<RecordSpots> probeCells(const TraceContext& context, const RecordGrid& grid, const ParallelFor& parallelFor,
                                    DepthMap& depths) {
  depths = {grid.cellSize / kProbesAcross, grid.columns * kProbesAcross, grid.rows * kProbesAcross, {}};
  depths.depths.resize(size_t(depths.columns) * depths.rows);

  const std::vector<uint8_t> wanted = cellsToProbe(context, grid);
  std::vector<RecordSpots> rows(grid.rows);
  context.forEachRun(rows.size(), 1, parallelFor, [&](RayCaster& caster, size_t row, size_t /*end*/) {
    CellProber prober(context, caster, grid.cellSize, depths);
    const auto probed = std::span(wanted).subspan(row * grid.columns, grid.columns);
    rows[row].members.reserve(std::ranges::count(probed, 1) * kProbes);
    for (int column = 0; column < grid.columns; ++column) {
      if (probed[column] != 0) prober.probe({column, int(row)}, rows[row]);
    }
  });
  return rows;
}

}  // namespace olema
