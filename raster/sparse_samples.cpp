#include "raster/sparse_samples.h"

#include <bit>

#include "raster/color_sum.h"
#include "raster/occlusion.h"

namespace olema {
namespace {

template <class Buffer, class Visit>
void forEachLine(Buffer& samples, int x, int y, Visit visit) {
  auto* line = samples.data() + samples.indexOf(x, y, 0);
  for (int row = 0; row < samples.side(); ++row, line += samples.lineStride()) visit(std::span(line, samples.side()));
}

Rgba colorOf(const StoredSample& sample, float empty) {
  return {sample.r, sample.g, sample.b, sample.nearness > empty ? 1 : std::max(-sample.nearness, 0.0F)};
}

/// The taps that fall in one pixel.
struct TapGroup {
  std::span<const Filter::Tap> taps;
  float weight;
};

std::vector<TapGroup> groupsOf(std::span<const Filter::Tap> taps) {
  std::vector<TapGroup> groups;
  for (const Filter::Tap& tap : taps) {
    if (groups.empty() || groups.back().taps[0].pixel != tap.pixel) groups.push_back({{&tap, 0}, 0});
    groups.back() = {{groups.back().taps.data(), groups.back().taps.size() + 1}, groups.back().weight + tap.weight};
  }
  return groups;
}

}  // namespace

void SparseSamples::clear() {
  const Rect& all = map_.pixels();
  leastInPixel_.assign(all.area(), 0);
  leastInTile_.assign(size_t(divideUp(all.width(), kTileSide)) * divideUp(all.height(), kTileSide), 0);
  const StoredSample empty{0, 0, 0, samples_.emptyNearness()};
  for (int y = all.y0; y < all.y1; ++y) {
    for (int x = all.x0; x < all.x1; ++x) {
      if (map_.has(x, y)) {
        forEachLine(samples_, x, y, [&](std::span<StoredSample> line) { std::ranges::fill(line, empty); });
      }
    }
  }
}

bool SparseSamples::hides(const ScreenBound& bound) {
  if (map_.countIn(bound.pixels) == 0) return true;
  const Rect &all = map_.pixels(), pixels = bound.pixels.clippedTo(all);
  const float nearness = greatestNearness(bound.nearest);
  for (int row = (pixels.y0 - all.y0) / kTileSide; row < divideUp(pixels.y1 - all.y0, kTileSide); ++row) {
    for (int column = (pixels.x0 - all.x0) / kTileSide; column < divideUp(pixels.x1 - all.x0, kTileSide); ++column) {
      float& least = leastInTile_[row * divideUp(all.width(), kTileSide) + column];
      const int x = all.x0 + column * kTileSide, y = all.y0 + row * kTileSide;
      if (least <= nearness &&
          !tileHides(all.clippedTo({x, y, x + kTileSide, y + kTileSide}), pixels, nearness, least)) {
        return false;
      }
    }
  }
  return true;
}

/// Reads only the pixels whose known depths cannot answer, and brings the tile's `least` up to date.
bool SparseSamples::tileHides(const Rect& tile, const Rect& within, float nearness, float& least) {
  if (map_.countIn(tile.clippedTo(within)) == 0) return true;
  float ofTile = std::numeric_limits<float>::max();
  for (int y = tile.y0; y < tile.y1; ++y) {
    for (int x = tile.x0; x < tile.x1; ++x) {
      if (!map_.has(x, y)) continue;
      float& ofPixel = leastInPixel_[map_.indexOf(x, y)];
      if (ofPixel <= nearness && !within.clippedTo({x, y, x + 1, y + 1}).empty()) {
        if (samples_.data()[samples_.indexOf(x, y, 0)].nearness <= nearness) return false;
        ofPixel = std::numeric_limits<float>::max();
        forEachLine(samples_, x, y, [&](std::span<const StoredSample> line) {
          for (const StoredSample& sample : line) ofPixel = std::min(ofPixel, sample.nearness);
        });
        if (ofPixel <= nearness) return false;
      }
      ofTile = std::min(ofTile, ofPixel);
    }
  }
  least = ofTile;
  return true;
}

bool SparseSamples::trim(Grid& grid, const Projection& projection) const {
  const auto blurAt = [&](float z) {
    return std::abs(projection.shift(1 / z)) * std::max(projection.lensAspect(), 1.0F);
  };
  // What is blurred is important all over, and bounding each of its quads would gain nothing.
  if (grid.keyCount > 1 || grid.depth.low < projection.nearClip()) return true;
  const float margin =
      (std::max(blurAt(grid.depth.low), blurAt(grid.depth.high)) + 2 + projection.viewRadius() * 4e-6F) / kSubpixels;
  if (margin > 1) return true;

  // In pixels from just outside the map, so that they are positive and truncate downwards.
  const Rect outer = map_.pixels().grown(3);
  const Vec2f origin = Vec2f(projection.centre()) - Vec2f(float(outer.x0), float(outer.y0));
  const auto width = float(outer.width() - 1), height = float(outer.height() - 1);
  Column xs, ys;
  const Column3& positions = grid.keys[0];
  for (int i = 0; i < grid.vertexCount; ++i) {
    const float toPixels = (1.0F / kSubpixels) / positions[2][i];
    xs[i] = std::min(std::max(positions[0][i] * toPixels + origin.x, 1.0F), width);
    ys[i] = std::min(std::max(positions[1][i] * toPixels + origin.y, 1.0F), height);
  }
  for (QuadRun& run : grid.runs) {
    for (uint32_t lanes = run.lanes; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes), a = run.first + lane, b = a + run.across, c = a + run.diagonal,
                d = a + run.down;
      const auto least = [&](const Column& of) {
        return int(std::min(std::min(of[a], of[b]), std::min(of[c], of[d])) - margin);
      };
      const auto end = [&](const Column& of) {
        return int(std::max(std::max(of[a], of[b]), std::max(of[c], of[d])) + margin) + 1;
      };
      const bool wanted =
          map_.countIn({outer.x0 + least(xs), outer.y0 + least(ys), outer.x0 + end(xs), outer.y0 + end(ys)}) > 0;
      run.lanes &= ~(uint32_t{!wanted} << lane);
    }
  }
  std::erase_if(grid.runs, [](const QuadRun& run) { return run.lanes == 0; });
  return !grid.runs.empty();
}

void SparseSamples::fillIn() {
  const Rect& all = map_.pixels();
  for (int y = all.y0; y < all.y1; ++y) {
    for (int x = all.x0; x < all.x1; ++x) {
      const StoredSample centre = base_.data()[base_.indexOf(x, y, 0)];
      if (!map_.has(x, y)) {
        forEachLine(samples_, x, y, [&](std::span<StoredSample> line) { std::ranges::fill(line, centre); });
      }
    }
  }
}

Rgba SparseSamples::weighted(int x, int y, std::span<const Filter::Tap> across,
                             std::span<const Filter::Tap> down) const {
  const StoredSample* const first = samples_.data() + samples_.indexOf(x, y, 0);
  Rgba sum{};
  for (const Filter::Tap& row : down) {
    Rgba inRow{};
    for (const Filter::Tap& column : across) {
      addTo(inRow, colorOf(first[row.cell * samples_.lineStride() + column.cell], samples_.emptyNearness()),
            column.weight);
    }
    addTo(sum, inRow, row.weight);
  }
  return sum;
}

void SparseSamples::resolve(const Filter& filter, std::span<Rgba> pixels) const {
  const std::vector<TapGroup> groups = groupsOf(filter.taps());
  const Rect inner = map_.pixels().grown(-filter.margin());
  Rgba* pixel = pixels.data();
  for (int y = inner.y0; y < inner.y1; ++y) {
    for (int x = inner.x0; x < inner.x1; ++x) {
      Rgba sum{};
      for (const TapGroup& down : groups) {
        const int row = y + down.taps[0].pixel;
        const StoredSample* const centres = base_.data() + base_.indexOf(x, row, 0);
        for (const TapGroup& across : groups) {
          const int offset = across.taps[0].pixel;
          if (map_.has(x + offset, row)) {
            addTo(sum, weighted(x + offset, row, across.taps, down.taps), 1);
          } else {
            addTo(sum, colorOf(centres[offset], base_.emptyNearness()), across.weight * down.weight);
          }
        }
      }
      // The products of the weights do not sum to exactly 1, as the weights do.
      if (std::abs(sum.a - 1) < 1e-6F) sum.a = 1;
      *pixel++ = sum;
    }
  }
}

}  // namespace olema
