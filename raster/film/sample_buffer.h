// The samples of one region of the frame.
#pragma once

#include <cstdlib>
#include <memory>

#include "core/math.h"

namespace olema {

/// The nearest hit so far. Inverse depth is 1 / depth, which is linear on the screen.
/// On its way to the filter, a sample that is only partly covered holds minus its alpha instead.
struct alignas(16) StoredSample {
  float r, g, b, inverseDepth;
};

/// An image with one sample for each cell of each pixel, row by row. Rows start on cache lines.
/// Threads may draw in it at once, each in its own pixels.
class SampleBuffer {
 public:
  /// Starts empty, with room for `maxWidth` by `maxHeight` pixels.
  SampleBuffer(int maxWidth, int maxHeight, int samplesPerPixel, float farClip);

  /// The buffer must be empty.
  void moveTo(const Rect& pixels) { pixels_ = pixels; }
  /// Keeps the samples of some of its pixels, and is empty elsewhere.
  void narrowTo(const Rect& pixels);
  void clearRow(int y);
  /// All of it, wherever it has been.
  void clear();

  [[nodiscard]] const Rect& pixels() const { return pixels_; }
  [[nodiscard]] int samplesPerPixel() const { return side_ * side_; }
  /// Of a sample that nothing has hit. Anything beyond the far plane loses to it.
  [[nodiscard]] float emptyInverseDepth() const { return emptyInverseDepth_; }

  /// More than any sample's index.
  [[nodiscard]] size_t capacity() const { return capacity_; }
  /// Cells along a pixel.
  [[nodiscard]] int side() const { return side_; }
  /// From one row of cells to the next.
  [[nodiscard]] int lineStride() const { return lineStride_; }
  /// From one row of pixels to the next.
  [[nodiscard]] int rowStride() const { return lineStride_ * side_; }
  [[nodiscard]] int indexOf(int x, int y, int stratum) const {
    return ((y - pixels_.y0) * side_ + stratum / side_) * lineStride_ + (x - pixels_.x0) * side_ + stratum % side_;
  }
  [[nodiscard]] Imath::V2i pixelOf(int index) const {
    return {pixels_.x0 + index % lineStride_ / side_, pixels_.y0 + index / rowStride()};
  }
  [[nodiscard]] int stratumOf(int index) const {
    return index / lineStride_ % side_ * side_ + index % lineStride_ % side_;
  }
  [[nodiscard]] StoredSample* data() { return samples_.get(); }
  [[nodiscard]] const StoredSample* data() const { return samples_.get(); }

 private:
  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };

  Rect pixels_;
  int side_, lineStride_;
  size_t capacity_;
  float emptyInverseDepth_;
  std::unique_ptr<StoredSample, Free> samples_;
};

}  // namespace olema
