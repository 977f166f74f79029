// A sample buffer of which only the important pixels count (Barringer and Akenine-Möller 2013, sections 5.2 and 5.3).
#pragma once

#include "core/grid.h"
#include "raster/filter.h"
#include "raster/importance_map.h"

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
  /// Takes out of a grid the quads that miss every important pixel. Returns whether any is left.
  bool trim(Grid& grid, const Projection& projection) const;

  /// Copies the base picture into the other pixels' samples, for what must read them all.
  void fillIn();
  /// As Filter::resolve would after `fillIn`, to rounding.
  void resolve(const Filter& filter, std::span<Rgba> pixels) const;

 private:
  static constexpr int kTileSide = 8;

  [[nodiscard]] bool tileHides(const Rect& tile, const Rect& within, float nearness, float& least);
  /// One pixel's samples under some of a filter's columns and rows.
  [[nodiscard]] Rgba weighted(int x, int y, std::span<const Filter::Tap> across,
                              std::span<const Filter::Tap> down) const;

  SampleBuffer& samples_;
  const SampleBuffer& base_;
  const ImportanceMap& map_;
  // No important sample of each has less nearness.
  std::vector<float> leastInTile_, leastInPixel_;
};

}  // namespace olema
