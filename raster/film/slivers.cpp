#include "raster/film/slivers.h"

#include <utility>

namespace olema {
namespace {

/// Snapping changes a triangle's height by up to 1.4 subpixels, and it may be thinner at another time.
constexpr float kThickest = 3;
/// The depth of a fold, in back biases: half a pixel's width.
constexpr float kDeepestFold = 10;

/// Of a triangle with these sides from one corner. One that has collapsed stays so.
bool isThin(const Vec2f& first, const Vec2f& second) {
  const auto [shortest, longest] = std::minmax({first.length2(), second.length2(), (second - first).length2()});
  const float area = first.cross(second);
  return shortest > 0 && area * area < kThickest * kThickest * longest;
}

}  // namespace

void Slivers::find(const Grid& grid) {
  const auto& [x, y, z] = grid.keys[grid.keyCount / 2];
  ColumnOf<Vec2f> seen;
  for (int i = 0; i < grid.vertexCount; ++i) seen[i] = Vec2f(x[i], y[i]) * (1 / z[i]);
  for (std::vector<QuadRun>& runs : runs_) runs.clear();
  for (const QuadRun& run : grid.runs) {
    std::array<uint16_t, 2> thin{};
    for (uint32_t lanes = run.lanes; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      const Vec2f* const a = &seen[run.first + lane];
      const Vec2f ab = a[run.across] - *a, ac = a[run.diagonal] - *a, ad = a[run.down] - *a;
      if (isThin(ab, ac) || isThin(ad, ac)) thin[size_t((ac.cross(ad - ab) < 0) == grid.mirrored)] |= 1 << lane;
    }
    for (size_t side = 0; side < thin.size(); ++side) {
      if (thin[side] != 0) runs_[side].emplace_back(run).lanes = thin[side];
    }
  }
}

void Slivers::list(const Rasterizer& rasterizer, Grid& grid, const Tile& tile, std::vector<TurnedHit>& found) {
  find(grid);
  const bool doubleSided = std::exchange(grid.doubleSided, false), mirrored = grid.mirrored;
  for (const bool showsFront : {true, false}) {
    std::vector<QuadRun>& runs = runs_[size_t(!showsFront)];
    if (runs.empty()) continue;
    // A hit does not say which side it is on, so the hidden side is drawn by itself, as if it were the front.
    grid.mirrored = mirrored != showsFront;
    grid.runs.swap(runs);
    hits_.clear();
    Counters repeated;
    rasterizer.draw(grid, {tile.samples, tile.pixels, &hits_}, repeated);
    grid.runs.swap(runs);

    const float bias = !showsFront ? 1 : doubleSided ? grid.backBias : 0;
    for (const auto& [fragment, sample] : hits_) {
      const float inverseDepth = fragment.inverseDepth;
      found.push_back({sample, inverseDepth, inverseDepth * bias, inverseDepth * kDeepestFold * (1 - grid.backBias)});
    }
  }
  grid.doubleSided = doubleSided;
  grid.mirrored = mirrored;
}

}  // namespace olema
