// A sample buffer of which only the important pixels count (Barringer and Akenine-Möller 2013, sections 5.2 and 5.3).
#pragma once

#include "raster/adaptive/importance_map.h"

namespace olema {

/// The other pixels are neither cleared nor read: a quad may spill anything into them. The base picture stands for all
/// their samples. For one thread at a time.
class SparseSamples {
 public:
  /// All three must outlive it.
  SparseSamples(SampleBuffer& samples, const SampleBuffer& base, const ImportanceMap& map)
      : samples_(samples), base_(base), map_(map) {}

  /// Empties the important pixels.
  void clear();

  /// Whether a bound misses every important pixel, or lies behind all of their samples. Asks tiles, then pixels.
  [[nodiscard]] bool hides(const ScreenBound& bound);

  /// Copies the base picture into the other pixels' samples, for what must read them all.
  void fillIn();

 private:
  static constexpr int kTileSide = 8;

  [[nodiscard]] bool tileHides(const Rect& tile, const Rect& within, float inverseDepth, float& least);

  SampleBuffer& samples_;
  const SampleBuffer& base_;
  const ImportanceMap& map_;
  // No important sample of each has less inverse depth.
  std::vector<float> leastInTile_, leastInPixel_;
};

}  // namespace olema
