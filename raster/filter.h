// Turns samples into pixels.
#pragma once

#include <span>
#include <vector>

#include "core/settings.h"
#include "raster/sample_buffer.h"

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
  Filter(const PixelFilter& filter, int side, const Vec3f& background);

  /// How many pixels round a rectangle must be sampled with it.
  [[nodiscard]] int margin() const { return taps_.back().pixel; }

  /// Makes the pixels that lie `margin()` inside the buffer's, row by row, and leaves the buffer empty.
  void resolve(SampleBuffer& samples, std::span<Rgba> pixels) const;

 private:
  Vec3f background_;
  std::vector<Tap> taps_;
};

}  // namespace olema
