#include "raster/adaptive/sparse_samples.h"

#include "raster/film/hierarchical_z.h"

namespace olema {
namespace {

template <class Buffer, class Visit>
void forEachLine(Buffer& samples, int x, int y, Visit visit) {
  auto* line = samples.data() + samples.indexOf(x, y, 0);
  for (int row = 0; row < samples.side(); ++row, line += samples.lineStride()) visit(std::span(line, samples.side()));
}

}  // namespace

void SparseSamples::clear() {
  const Rect& all = map_.pixels();
  leastInPixel_.assign(all.area(), 0);
  leastInTile_.assign(size_t(divideUp(all.width(), kTileSide)) * divideUp(all.height(), kTileSide), 0);
  const StoredSample empty{0, 0, 0, samples_.emptyInverseDepth()};
  for (const Imath::V2i& pixel : map_.list()) {
    forEachLine(samples_, pixel.x, pixel.y, [&](std::span<StoredSample> line) { std::ranges::fill(line, empty); });
  }
}

bool SparseSamples::hides(const ScreenBound& bound) {
  if (map_.countIn(bound.pixels) == 0) return true;
  const Rect &all = map_.pixels(), pixels = bound.pixels.clippedTo(all);
  const float inverseDepth = greatestInverseDepth(bound.nearest);
  for (int row = (pixels.y0 - all.y0) / kTileSide; row < divideUp(pixels.y1 - all.y0, kTileSide); ++row) {
    for (int column = (pixels.x0 - all.x0) / kTileSide; column < divideUp(pixels.x1 - all.x0, kTileSide); ++column) {
      float& least = leastInTile_[row * divideUp(all.width(), kTileSide) + column];
      const int x = all.x0 + column * kTileSide, y = all.y0 + row * kTileSide;
      if (least <= inverseDepth &&
          !tileHides(all.clippedTo({x, y, x + kTileSide, y + kTileSide}), pixels, inverseDepth, least)) {
        return false;
      }
    }
  }
  return true;
}

/// Reads only the pixels whose known depths cannot answer, and brings the tile's `least` up to date.
bool SparseSamples::tileHides(const Rect& tile, const Rect& within, float inverseDepth, float& least) {
  if (map_.countIn(tile.clippedTo(within)) == 0) return true;
  float ofTile = std::numeric_limits<float>::max();
  for (int y = tile.y0; y < tile.y1; ++y) {
    for (int x = tile.x0; x < tile.x1; ++x) {
      if (!map_.has(x, y)) continue;
      float& ofPixel = leastInPixel_[map_.indexOf(x, y)];
      if (ofPixel <= inverseDepth && !within.clippedTo({x, y, x + 1, y + 1}).empty()) {
        if (samples_.data()[samples_.indexOf(x, y, 0)].inverseDepth <= inverseDepth) return false;
        ofPixel = std::numeric_limits<float>::max();
        forEachLine(samples_, x, y, [&](std::span<const StoredSample> line) {
          for (const StoredSample& sample : line) ofPixel = std::min(ofPixel, sample.inverseDepth);
        });
        if (ofPixel <= inverseDepth) return false;
      }
      ofTile = std::min(ofTile, ofPixel);
    }
  }
  least = ofTile;
  return true;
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

}  // namespace olema
