#include "app/render/renderer.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "app/render/diagnosis.h"
#include "app/render/parallel_checks.h"
#include "app/render/passes/coverage.h"
#include "app/render/passes/pass_renderer.h"
#include "app/render/passes/point_tracker.h"
#include "app/render/region_queue.h"
#include "app/render/regions.h"

namespace olema {

namespace {

double regionScaleFor(const PreparedFrame& frame) {
  // What is sampled round a region for its bulbs is wasted.
  if (frame.bulbReach() > 0) return frame.hasTransparency() ? 1 : 3;
  // Layers may take many times the memory of the samples that they belong to.
  return frame.hasTransparency() ? 0.125 : 1;
}

double faceCountOf(const PreparedFrame& frame) {
  double count = 0;
  for (const Instance* instance : frame.instances()) {
    if (instance == nullptr) continue;
    const FaceTree::Node& root = instance->topology().tree().node(instance->root());
    count += root.end - root.begin;
  }
  return count;
}

}  // namespace

std::vector<std::string> rasterizerNames() {
  std::vector<std::string> names;
  for (const RasterizerKind& kind : rasterizerKinds()) names.push_back(kind.name);
  return names;
}

void checkMaterial(const Material& material, const Scene& scene) {
  std::ignore = MaterialProgram(material, ShadingContext::of(scene, scene.camera));
}

Renderer::Renderer(RenderTuning tuning) : tuning_(std::move(tuning)), caches_(std::make_unique<FrameCaches>()) {}
Renderer::~Renderer() = default;

FrameStats Renderer::render(const Scene& scene, ImageSink& sink, const RenderControl& control) {
  WorkStats preparing;  // By the clock, unlike what the regions count.
  StageClock clock(preparing.seconds);
  PreparedFrame frame(scene, *caches_, tuning_);
  PassFrames passes(frame, *caches_, tuning_);
  clock.charge(Stage::kTopology);
  frame.traceLight(*caches_, control, preparing);
  passes.traceLight(*caches_, control, preparing);
  clock.charge(Stage::kTrace);

  const Rect window = scene.image.dataWindow();
  const int side = regionSide(scene.image, tuning_.regionSamples * regionScaleFor(frame), faceCountOf(frame));
  const int width = divideUp(window.width(), divideUp(window.width(), side));
  const int height = divideUp(window.height(), divideUp(window.height(), side));
  RegionQueue queue(cutEvenly(window, width, height), control);

  WatchedSink watched(sink);
  std::vector<WorkStats> perTask(queue.workers());
  tbb::parallel_for(0, queue.workers(), [&](int worker) {
    std::unique_ptr<PassRenderer> renderer;
    while (const Rect* region = queue.take()) {
      if (!renderer) renderer = std::make_unique<PassRenderer>(passes, width, height);
      renderer->render(*region, watched, [&] { return queue.threadsForEach(); });
      queue.finish();
    }
    if (renderer) perTask[worker] = renderer->workStats();
  });

  WorkStats sum{preparing.counters};
  for (const WorkStats& workStats : perTask) sum += workStats;
  FrameStats stats{sum.counters, {}, diagnose(frame, watched.content())};
  for (size_t stage = 0; stage < kStageNames.size(); ++stage) {
    stats.stageSeconds.emplace_back(
        kStageNames[stage], preparing.seconds[stage] + sum.seconds[stage] / tbb::this_task_arena::max_concurrency());
  }
  return stats;
}

std::vector<Coverage> Renderer::measure(const Scene& sharp, std::span<const ObjectRange> groups,
                                        const RenderControl& control) {
  const Scene scene = forData(sharp);
  return measureCoverage(PreparedFrame(scene, *caches_, tuning_), groups, control);
}

std::vector<std::vector<TrackedPoint>> Renderer::track(const Scene& sharp, std::span<const Vec2f> pixels, size_t count,
                                                       const std::function<Scene(size_t)>& otherAt,
                                                       const RenderControl& control) {
  const Scene scene = forData(sharp);
  const PreparedFrame frame(scene, *caches_, tuning_);
  const PointTracker tracker(frame, pixels);
  std::vector<std::vector<TrackedPoint>> tracks(count);
  forEachThenThrow(count, [&](size_t i) {
    if (control.isStopped()) return;
    // A thread that is loading an asset must not take up another frame, which would wait for that asset.
    tbb::this_task_arena::isolate(
        [&] { tracks[i] = tracker.follow(NeighbourFrame(frame, otherAt(i), *caches_, tuning_)); });
  });
  if (control.isStopped()) throw RenderStopped();
  return tracks;
}

std::optional<std::string> Renderer::rehearse(const Scene& scene) {
  const PreparedFrame frame(scene, *caches_, tuning_);
  const PassFrames passes(frame, *caches_, tuning_);
  return diagnose(frame);
}

}  // namespace olema
