// Turns samples into deep pixels.
#pragma once

#include <span>
#include <vector>

#include "core/image_sink.h"
#include "raster/film/filter.h"
#include "raster/film/layers.h"

namespace olema {

/// Scratch memory for one thread, which holds the last region's pixels.
class DeepPixels {
 public:
  /// Surfaces within this fraction of each other's depth become one sample, which lies at the nearest.
  static constexpr float kMergedDepth = 0.01F;
  /// A pixel with more surfaces has them merged more widely.
  static constexpr size_t kMaxSamples = 32;

  /// Makes the pixels that `filter.resolve` would. `behind` is what shows where nothing covers them, or is empty.
  void resolve(const SampleBuffer& samples, const Layers& layers, const Filter& filter, std::span<const Rgba> behind);

  [[nodiscard]] std::span<const uint32_t> counts() const { return counts_; }
  [[nodiscard]] std::span<const DeepSample> samples() const { return samples_; }

  /// After `resolve`.
  void moveNearerBy(float depth) {
    for (DeepSample& sample : samples_) sample.depth -= depth;
  }

 private:
  void gather(const Rgba& color, float inverseDepth, float weight);
  void mergeNeighbours();
  float appendForOver();

  std::vector<DeepSample> fractions_;  ///< Of one pixel: what each depth adds to the flat colour.
  std::vector<uint32_t> counts_;
  std::vector<DeepSample> samples_;
};

}  // namespace olema
