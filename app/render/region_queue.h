// How a frame's regions are shared among threads.
#pragma once

#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <cmath>
#include <mutex>

#include "app/render/renderer.h"

namespace olema {

/// What crosses a region's edge is diced on both sides, so regions shrink only so far to give each thread a few, and
/// a small frame is shared out in waves instead. But one thread splits for a wave, which is most of the work where
/// there are far more faces than pixels.
inline int regionSide(const ImageSettings& image, double mostSamples, double faces) {
  constexpr int kRegionsPerThread = 3, kManyFacesInAPixel = 16;
  constexpr double kLeastPixels = 32 * 32;
  const double most = mostSamples / image.samples, pixels = double(image.dataWindow().area());
  const double forEach = pixels / tbb::this_task_arena::max_concurrency() / kRegionsPerThread;
  const double least = faces > kManyFacesInAPixel * pixels ? std::min(kLeastPixels, most)
                       : pixels < 4 * most                 ? most
                                                           : most / 4;
  return std::max(int(std::sqrt(std::clamp(forEach, least, most))), 1);
}

/// Hands out a frame's regions in order, one to each thread, and counts them as they finish.
class RegionQueue {
 public:
  RegionQueue(std::vector<Rect> regions, const RenderControl& control)
      : regions_(std::move(regions)), control_(control), threads_(tbb::this_task_arena::max_concurrency()) {}

  [[nodiscard]] int workers() const { return std::min(threads_, int(regions_.size())); }

  /// Null once there are none left.
  const Rect* take() {
    const size_t index = next_++;
    return index < regions_.size() ? &regions_[index] : nullptr;
  }

  void finish() {
    const std::lock_guard lock(mutex_);
    const double fraction = double(++finished_) / double(regions_.size());
    if (control_.progress) control_.progress(fraction);
  }

  /// Once fewer regions are unfinished than there are threads, each may use those that have none.
  [[nodiscard]] int threadsForEach() const {
    // A loop that has been cancelled, by an exception in another region or frame, skips work in silence.
    if ((control_.stop && *control_.stop) || tbb::is_current_task_group_canceling()) throw RenderStopped();
    return threads_ / (int(regions_.size()) - finished_);
  }

 private:
  std::vector<Rect> regions_;
  const RenderControl& control_;
  int threads_;
  std::atomic<size_t> next_ = 0;
  std::atomic<int> finished_ = 0;
  std::mutex mutex_;
};

}  // namespace olema
