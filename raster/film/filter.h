// Turns samples into pixels.
#pragma once

#include <span>
#include <vector>

#include "core/scene/settings.h"
#include "raster/film/sample_buffer.h"

namespace olema {

/// A separable filter. A sample's weight is the filter's integral over its cell of the pixel, so all pixels use the
/// same weights, and a flat colour stays exactly flat. Immutable, so threads share it.
class Filter {
 public:
  /// One row or column of cells under the filter.
  struct Tap {
    int pixel;  ///< From the pixel being made.
    int cell;
    float weight;
  };

  /// `side` is the number of cells along a pixel.
  Filter(const PixelFilter& filter, int side);

  /// How many pixels round a rectangle must be sampled with it.
  [[nodiscard]] int margin() const { return taps_.back().pixel; }

  /// Along either axis, in order.
  [[nodiscard]] std::span<const Tap> taps() const { return taps_; }

  /// Calls `visit(index, weight)` for each sample of the buffer that counts towards a pixel.
  template <class Visit>
  void forEachSample(const SampleBuffer& samples, int x, int y, Visit visit) const {
    const int corner = samples.indexOf(x, y, 0), side = samples.side();
    for (const Tap& down : taps_) {
      const int row = corner + (down.pixel * side + down.cell) * samples.lineStride();
      for (const Tap& across : taps_) visit(row + across.pixel * side + across.cell, down.weight * across.weight);
    }
  }

  /// Makes the pixels that lie `margin()` inside the buffer's, row by row, and leaves the buffer empty.
  void resolve(SampleBuffer& samples, std::span<Rgba> pixels) const;

 private:
  std::vector<Tap> taps_;
};

}  // namespace olema
