#include "app/render/renderer.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <cmath>
#include <mutex>

#include "app/render/diagnosis.h"
#include "app/render/pass_renderer.h"
#include "app/render/regions.h"

namespace olema {
namespace {

/// What crosses a region's edge is diced on both sides, so regions shrink only so far to give each thread a few, and
/// a small frame is shared out in waves instead.
int regionSide(const ImageSettings& image, double mostSamples) {
  constexpr int kRegionsPerThread = 3;
  const double most = mostSamples / image.samples, pixels = double(image.dataWindow().area());
  const double forEach = pixels / tbb::this_task_arena::max_concurrency() / kRegionsPerThread;
  return std::max(int(std::sqrt(pixels < 4 * most ? most : std::clamp(forEach, most / 4, most))), 1);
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
    const double share = double(++finished_) / double(regions_.size());
    if (control_.progress) control_.progress(share);
  }

  /// Once regions are fewer than threads, each may use those that have none.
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

/// Passes pixels on, and notes whether any has coverage or light.
class WatchedSink : public ImageSink {
 public:
  explicit WatchedSink(ImageSink& sink) : sink_(sink) {}

  void write(const RegionPixels& region) override {
    if (!coverage_ && std::ranges::any_of(region.colors, [](const Rgba& pixel) { return pixel.a > 0; }))
      coverage_ = true;
    const auto isLit = [](const Rgba& pixel) { return pixel.r != 0 || pixel.g != 0 || pixel.b != 0; };
    if (!light_ && std::ranges::any_of(region.colors, isLit)) light_ = true;
    sink_.write(region);
  }

  [[nodiscard]] PictureContent content() const { return {coverage_, light_}; }

 private:
  ImageSink& sink_;
  std::atomic<bool> coverage_ = false, light_ = false;
};

}  // namespace

std::vector<std::string> rasterizerNames() {
  std::vector<std::string> names;
  for (const RasterizerKind& kind : rasterizerKinds()) names.push_back(kind.name);
  return names;
}

Renderer::Renderer(RenderTuning tuning) : tuning_(std::move(tuning)), caches_(std::make_unique<FrameCaches>()) {}
Renderer::~Renderer() = default;

FrameStats Renderer::render(const Scene& scene, ImageSink& sink, const RenderControl& control) {
  StageSeconds preparing{};
  StageClock clock(preparing);
  const PreparedFrame frame(scene, *caches_, tuning_);
  const PassFrames passes(frame, *caches_, tuning_);
  clock.charge(Stage::kTopology);

  const Rect window = scene.image.dataWindow();
  // Layers may take many times the memory of the samples that they belong to.
  const int side = regionSide(scene.image, tuning_.regionSamples / (frame.hasTransparency() ? 4.0 : 1.0));
  const int width = divideUp(window.width(), divideUp(window.width(), side));
  const int height = divideUp(window.height(), divideUp(window.height(), side));
  RegionQueue queue(cutEvenly(window, width, height), control);

  WatchedSink watched(sink);
  std::vector<Tally> tallies(queue.workers());
  tbb::parallel_for(0, queue.workers(), [&](int worker) {
    std::unique_ptr<PassRenderer> renderer;
    while (const Rect* region = queue.take()) {
      if (!renderer) renderer = std::make_unique<PassRenderer>(passes, width, height);
      renderer->render(*region, watched, [&] { return queue.threadsForEach(); });
      queue.finish();
    }
    if (renderer) tallies[worker] = renderer->tally();
  });

  Tally sum;
  for (const Tally& tally : tallies) sum += tally;
  FrameStats stats{sum.counters, {}, diagnose(frame, watched.content())};
  for (size_t stage = 0; stage < kStageNames.size(); ++stage) {
    stats.stageSeconds.emplace_back(kStageNames[stage],
                                    preparing[stage] + sum.seconds[stage] / tbb::this_task_arena::max_concurrency());
  }
  return stats;
}

std::optional<std::string> Renderer::rehearse(const Scene& scene) {
  const PreparedFrame frame(scene, *caches_, tuning_);
  const PassFrames passes(frame, *caches_, tuning_);
  return diagnose(frame);
}

}  // namespace olema
