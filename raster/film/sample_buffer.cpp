#include "raster/film/sample_buffer.h"

#include <sys/mman.h>
#include <cstring>

#include <cmath>
#include <limits>
#include <new>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/film/sample_buffer.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// `count` is a multiple of 4.
void fillEmpty(StoredSample* samples, size_t count, float inverseDepth) {
  const StoredSample empty{0, 0, 0, inverseDepth};
  if constexpr (kLanes < 4) {
    std::fill_n(samples, count, empty);
  } else {
    const Float lanes = select((laneIndices() & 3) == 3, Float(inverseDepth), Float(0.0F));
    for (size_t i = 0; i < count * 4; i += kLanes) store(lanes, &samples->r + i);
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(fillEmpty);

/// Samples past the last, since kernels read whole vectors.
constexpr size_t kSpare = kMaxLanes;

SampleBuffer::SampleBuffer(int maxWidth, int maxHeight, int samplesPerPixel, float farClip)
    : side_(int(std::lround(std::sqrt(samplesPerPixel)))),
      // An odd number of cache lines, so that rows fall in different sets of the cache.
      lineStride_((divideUp(maxWidth * side_, 4) | 1) * 4),
      capacity_(size_t(lineStride_) * side_ * maxHeight),
      emptyInverseDepth_(1 / farClip) {
  constexpr size_t kHugePage = 2 << 20;
  const size_t bytes = capacity_ * sizeof(StoredSample), alignment = bytes < kHugePage ? 64 : kHugePage;
  const size_t allocated = (bytes + kSpare * sizeof(StoredSample) + alignment - 1) / alignment * alignment;
  if (capacity_ <= std::numeric_limits<int>::max() / 4) {
    samples_.reset(static_cast<StoredSample*>(std::aligned_alloc(alignment, allocated)));
  }
  if (!samples_) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (alignment == kHugePage) madvise(data(), allocated, MADV_HUGEPAGE);
#endif
  clear();
}

void SampleBuffer::clear() { HWY_DYNAMIC_DISPATCH(fillEmpty)(data(), capacity_ + kSpare, emptyInverseDepth_); }

void SampleBuffer::narrowTo(const Rect& pixels) {
  if (pixels == pixels_) return;
  const StoredSample* kept = data() + indexOf(pixels.x0, pixels.y0, 0);
  for (int line = 0; line < pixels_.height() * side_; ++line) {
    const int count = line < pixels.height() * side_ ? pixels.width() * side_ : 0;
    StoredSample* to = data() + ptrdiff_t{line} * lineStride_;
    if (count > 0) std::memmove(to, kept + ptrdiff_t{line} * lineStride_, count * sizeof(StoredSample));
    std::fill(to + count, to + ptrdiff_t{pixels_.width()} * side_, StoredSample{0, 0, 0, emptyInverseDepth_});
  }
  pixels_ = pixels;
}

void SampleBuffer::clearRow(int y) {
  HWY_DYNAMIC_DISPATCH(fillEmpty)(data() + indexOf(pixels_.x0, y, 0), rowStride(), emptyInverseDepth_);
}

}  // namespace olema
#endif
