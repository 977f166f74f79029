#include "app/render/passes/coverage.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for_each.h>
#include <tbb/task_arena.h>

#include <mutex>

#include "app/render/passes/surface_buffer.h"
#include "app/render/regions.h"

namespace olema {
namespace {

constexpr int kCoverageTile = 256;

/// Calls `visit(instance, run)` for each run of a row's pixels that show one instance.
template <class Visit>
void forEachRun(const SurfaceBuffer& buffer, const Rect& region, Visit visit) {
  size_t pixel = 0;
  for (int y = region.y0; y < region.y1; ++y) {
    for (int x = region.x0; x < region.x1;) {
      const int instance = buffer.instanceAt(pixel), start = x;
      for (; x < region.x1 && buffer.instanceAt(pixel) == instance; ++x) ++pixel;
      if (instance != SurfaceBuffer::kNothing) visit(instance, PixelCount{{start, y, x, y + 1}, x - start});
    }
  }
}

}  // namespace

std::vector<Coverage> measureCoverage(const PreparedFrame& frame, std::span<const ObjectRange> groups,
                                      const RenderControl& control) {
  struct Task {
    Rect region;
    std::optional<size_t> group;  ///< None for the whole scene.
  };
  const Rect window = frame.scene().image.dataWindow();
  std::vector<Task> tasks;
  for (const Rect& region : cutEvenly(window, kCoverageTile, kCoverageTile)) tasks.push_back({region, std::nullopt});
  for (size_t group = 0; group < groups.size(); ++group) {
    Rect bound;
    for (size_t i = groups[group].begin; i < groups[group].end; ++i) {
      bound = bound.joinedWith(frame.bounds()[i].pixels.clippedTo(window));
    }
    if (bound.empty()) continue;
    for (const Rect& region : cutEvenly(bound, kCoverageTile, kCoverageTile)) tasks.push_back({region, group});
  }

  std::vector<Coverage> coverages(groups.size());
  std::vector<PixelCount> seen(frame.instances().size());
  std::mutex counting;
  tbb::enumerable_thread_specific<std::unique_ptr<SurfaceBuffer>> buffers(
      [] { return std::make_unique<SurfaceBuffer>(); });
  tbb::parallel_for_each(tasks, [&](const Task& task) {
    if (control.isStopped()) return;
    SurfaceBuffer& buffer = *buffers.local();
    tbb::this_task_arena::isolate([&] {
      buffer.start(frame, task.region);
      buffer.draw(task.group ? groups[*task.group] : ObjectRange());
    });
    const std::scoped_lock lock(counting);
    forEachRun(buffer, task.region, [&](int instance, const PixelCount& run) {
      (task.group ? coverages[*task.group].whole : seen[instance]) += run;
    });
  });
  if (control.isStopped()) throw RenderStopped();
  for (size_t group = 0; group < groups.size(); ++group) {
    for (size_t i = groups[group].begin; i < groups[group].end; ++i) coverages[group].seen += seen[i];
  }
  return coverages;
}

}  // namespace olema
