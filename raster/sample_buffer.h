// The samples of one region of the frame.
#pragma once

#include <cstdlib>
#include <memory>

#include "core/math.h"

namespace olema {

/// The nearest hit so far. Nearness is 1 / depth, which is linear on the screen.
struct alignas(16) StoredSample {
  float r, g, b, nearness;
};

/// Each row of pixels is stored as one line of samples for each stratum, so the samples that share a time and a part
/// of the lens lie together. Threads may draw in it at once, each in its own pixels.
class SampleBuffer {
 public:
  /// Starts empty, with room for `maxWidth` by `maxHeight` pixels.
  SampleBuffer(int maxWidth, int maxHeight, int samplesPerPixel, float farClip);

  /// The buffer must be empty.
  void moveTo(const Rect& pixels) { pixels_ = pixels; }
  void clearRow(int y);

  [[nodiscard]] const Rect& pixels() const { return pixels_; }
  [[nodiscard]] int samplesPerPixel() const { return samplesPerPixel_; }
  /// Of a sample that nothing has hit. Anything beyond the far plane loses to it.
  [[nodiscard]] float emptyNearness() const { return emptyNearness_; }

  [[nodiscard]] int stratumStride() const { return stratumStride_; }
  [[nodiscard]] int rowStride() const { return stratumStride_ * samplesPerPixel_; }
  [[nodiscard]] int indexOf(int x, int y, int stratum) const {
    return (y - pixels_.y0) * rowStride() + stratum * stratumStride_ + (x - pixels_.x0);
  }
  [[nodiscard]] StoredSample* data() { return samples_.get(); }
  [[nodiscard]] const StoredSample* data() const { return samples_.get(); }

 private:
  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };

  Rect pixels_;
  int samplesPerPixel_, stratumStride_;
  float emptyNearness_;
  std::unique_ptr<StoredSample, Free> samples_;
};

}  // namespace olema
