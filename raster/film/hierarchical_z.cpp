#include "raster/film/hierarchical_z.h"

namespace olema {

void HierarchicalZ::reset(const SampleBuffer& samples) {
  samples_ = &samples;
  const Rect& all = samples.pixels();
  columns_ = divideUp(all.width(), kBlockSize);
  blocks_.clear();
  for (int y = all.y0; y < all.y1; y += kBlockSize) {
    for (int x = all.x0; x < all.x1; x += kBlockSize) blocks_.push_back({0, samples.indexOf(x, y, 0)});
  }
}

bool HierarchicalZ::hides(const ScreenBound& bound) {
  Rect pixels = bound.pixels.clippedTo(samples_->pixels());
  if (bound.band) pixels = bound.band->rowsIn(pixels);
  if (pixels.empty()) return true;
  const float inverseDepth = greatestInverseDepth(bound.nearest);
  return hidesBox(pixels, inverseDepth) || (bound.band && hidesBand(*bound.band, pixels, inverseDepth));
}

bool HierarchicalZ::hidesBox(const Rect& pixels, float inverseDepth) {
  const Rect& all = samples_->pixels();
  const Rect blocks{(pixels.x0 - all.x0) / kBlockSize, (pixels.y0 - all.y0) / kBlockSize,
                    divideUp(pixels.x1 - all.x0, kBlockSize), divideUp(pixels.y1 - all.y0, kBlockSize)};

  // A far model is hardly wider than a block, so no block of it ever closes.
  if (Block own{}; pixels.area() <= kFewPixels) return rescan(own, pixels, inverseDepth);

  // Most things are visible, and one sample proves it: ask all the witnesses before reading any block.
  bool known = true;
  for (int row = blocks.y0; row < blocks.y1; ++row) {
    for (int column = blocks.x0; column < blocks.x1; ++column) {
      const Block& block = blocks_[row * columns_ + column];
      if (block.leastInverseDepth > inverseDepth) continue;
      if (samples_->data()[block.witness].inverseDepth <= inverseDepth) return false;
      known = false;
    }
  }
  for (int row = blocks.y0; row < blocks.y1 && !known; ++row) {
    for (int column = blocks.x0; column < blocks.x1; ++column) {
      Block& block = blocks_[row * columns_ + column];
      if (block.leastInverseDepth > inverseDepth) continue;
      const int x = all.x0 + column * kBlockSize, y = all.y0 + row * kBlockSize;
      if (!rescan(block, all.clippedTo({x, y, x + kBlockSize, y + kBlockSize}), inverseDepth)) return false;
    }
  }
  return true;
}

/// A band is narrower than a block, so this reads its cells: as many in each line, which spares mispredictions.
bool HierarchicalZ::hidesBand(const ScreenBand& band, const Rect& pixels, float inverseDepth) const {
  constexpr int kFractionBits = 24;
  const auto fixed = [](double cells) { return std::llrint(cells * (1 << kFractionBits)); };
  const int side = samples_->side(), width = pixels.width() * side;
  const int count = int(band.offsets.width() * float(side) + std::abs(band.slope)) + 2;
  const int64_t slope = fixed(band.slope);
  int64_t left =
      fixed((double(band.slope) * pixels.y0 + band.offsets.low - pixels.x0) * side) + std::min<int64_t>(slope, 0);
  const float nearerPerLine = band.inverseDepthPerRow / float(side);
  const float atTop = band.inverseDepth + band.inverseDepthPerRow * float(pixels.y0) + std::max(nearerPerLine, 0.0F);
  const StoredSample* line = samples_->data() + samples_->indexOf(pixels.x0, pixels.y0, 0);
  for (int i = 0; i < pixels.height() * side; ++i, left += slope, line += samples_->lineStride()) {
    const int64_t first = left >> kFractionBits;
    const float nearest = std::min(atTop + nearerPerLine * float(i), inverseDepth);
    for (int64_t cell = std::max<int64_t>(first, 0); cell < std::min<int64_t>(first + count, width); ++cell) {
      if (line[cell].inverseDepth <= nearest) return false;
    }
  }
  return true;
}

/// Returns whether all the samples of `pixels` are nearer than `inverseDepth`, and tells their `block` what it found.
bool HierarchicalZ::rescan(Block& block, const Rect& pixels, float inverseDepth) const {
  const int width = pixels.width() * samples_->side(), lines = pixels.height() * samples_->side();
  const StoredSample* line = samples_->data() + samples_->indexOf(pixels.x0, pixels.y0, 0);
  float least = std::numeric_limits<float>::max();
  for (int i = 0; i < lines; ++i, line += samples_->lineStride()) {
    float ofLine = line[0].inverseDepth;
    for (int cell = 1; cell < width; ++cell) ofLine = std::min(ofLine, line[cell].inverseDepth);
    if (ofLine <= inverseDepth) {
      while (line->inverseDepth != ofLine) ++line;
      block.witness = int(line - samples_->data());
      return false;
    }
    least = std::min(least, ofLine);
  }
  block.leastInverseDepth = least;
  return true;
}

}  // namespace olema
