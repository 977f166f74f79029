// Whether something is hidden by what has been drawn, at every time and through every point of the lens.
#pragma once

#include <vector>

#include "core/projection.h"
#include "raster/film/sample_buffer.h"

namespace olema {

/// More than any hit at `depth` or beyond can have, rounding included, so that culling never decides a tie.
inline float greatestInverseDepth(float depth) { return 1.00001F / depth; }

/// Depth bounds for small blocks of a buffer's pixels. Drawing does not update them: a question that a stale bound
/// cannot answer reads the samples, so only blocks with something behind them are ever read in full.
/// Not to be used while another thread draws.
class HierarchicalZ {
 public:
  /// Starts again on an empty buffer.
  void reset(const SampleBuffer& samples);

  /// Also true if the bound misses the buffer.
  [[nodiscard]] bool hides(const ScreenBound& bound);

 private:
  static constexpr int kBlockSize = 4;
  static constexpr size_t kFewPixels = 9;

  struct Block {
    float leastInverseDepth;  ///< No sample of the block has less.
    int witness;              ///< The sample that last showed the block to be open, and is likeliest to again.
  };

  [[nodiscard]] bool hidesBox(const Rect& pixels, float inverseDepth);
  [[nodiscard]] bool hidesBand(const ScreenBand& band, const Rect& pixels, float inverseDepth) const;
  [[nodiscard]] bool rescan(Block& block, const Rect& pixels, float inverseDepth) const;

  const SampleBuffer* samples_ = nullptr;
  int columns_ = 0;
  std::vector<Block> blocks_;
};

}  // namespace olema
