// Where finished pixels go.
#pragma once

#include <cstdint>
#include <span>

#include "core/math.h"

namespace olema {

/// What a pixel holds at one depth. Composited front to back with `over`, its samples give the flat pixel.
struct DeepSample {
  Rgba color;
  float depth;
};

/// All that has been rendered for a rectangle. Pixels go row by row.
struct RegionPixels {
  Rect rect;
  std::span<const Rgba> colors;     ///< With the background added.
  std::span<const float> passes{};  ///< A plane of `rect.area()` numbers for each of `channelsOf` each pass.
  // For a deep picture: how many samples each pixel has, and all of them, front to back within a pixel.
  std::span<const uint32_t> deepCounts{};
  std::span<const DeepSample> deepSamples{};
  std::span<const uint8_t> important{};  ///< Under adaptive antialiasing, 1 for each pixel that was sampled in full.
};

class ImageSink {
 public:
  virtual ~ImageSink() = default;

  /// Called from several threads at once, with rectangles that cover the data window exactly once. They come roughly
  /// from top to bottom, and two that share a row share all their rows, so a sink can write and free each band as it
  /// fills.
  virtual void write(const RegionPixels& region) = 0;
};

}  // namespace olema
