#include "app/library/sequence.h"

#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace olema {
namespace {

struct FrameTask {
  Clock::time_point start;
  FrameReport report;
  std::unique_ptr<FrameWriter> writer;  ///< Null once it is finished.
  std::exception_ptr failure;
};

/// No exception may reach TBB's pipeline, which would cancel the loops inside other frames without telling them.
class FramePipeline {
 public:
  FramePipeline(const Sequence& sequence, const SceneFile& scene, Renderer& renderer, Progress& progress)
      : sequence_(sequence), scene_(scene), renderer_(renderer), progress_(progress) {}

  void run(int width) {
    using Task = std::shared_ptr<FrameTask>;
    using Mode = tbb::filter_mode;
    const auto begin = [&](tbb::flow_control& control) {
      if (begun_ < sequence_.frames.size() && !stop_) return next();
      control.stop();
      return Task();
    };
    const auto work = [&](Task task) {
      // Isolated, or a thread waiting inside this frame could start another, and hold this one up until that ends.
      tbb::this_task_arena::isolate([&] { attempt(&FramePipeline::render, *task); });
      return task;
    };
    const auto end = [&](const Task& task) {
      if (failure_) return;
      attempt(&FramePipeline::conclude, *task);
      failure_ = task->failure;
      stop_ = failure_ != nullptr;
    };
    tbb::parallel_pipeline(width, tbb::make_filter<void, Task>(Mode::serial_in_order, begin) &
                                      tbb::make_filter<Task, Task>(Mode::parallel, work) &
                                      tbb::make_filter<Task, void>(Mode::serial_in_order, end));
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::shared_ptr<FrameTask> next() {
    auto task = std::make_shared<FrameTask>();
    task->start = begun_ == 0 ? sequence_.start : Clock::now();
    task->report.frame = sequence_.frames[begun_++];
    return task;
  }

  void attempt(void (FramePipeline::*step)(FrameTask&), FrameTask& task) {
    try {
      if (!task.failure) (this->*step)(task);
    } catch (...) {
      task.failure = std::current_exception();
    }
  }

  void render(FrameTask& task) {
    const Scene scene = scene_.at(task.report.frame);
    task.report.rasterizer = scene.render.rasterizer;
    task.report.loadSeconds = secondsSince(task.start);
    task.writer = sequence_.makeWriter(scene);

    double shown = 0;
    const auto showProgress = [&](double done) { progress_.advance(done - std::exchange(shown, done)); };
    task.report.stats = renderer_.render(scene, *task.writer, {.progress = showProgress, .stop = &stop_});
    showProgress(1);
    if (!sequence_.finishInOrder) finish(task);
  }

  void conclude(FrameTask& task) {
    if (sequence_.finishInOrder) finish(task);
    sequence_.onFrame(task.report);
  }

  static void finish(FrameTask& task) {
    std::exchange(task.writer, nullptr)->finish();
    task.report.totalSeconds = secondsSince(task.start);
  }

  const Sequence& sequence_;
  const SceneFile& scene_;
  Renderer& renderer_;
  Progress& progress_;
  size_t begun_ = 0;
  std::exception_ptr failure_;
  std::atomic<bool> stop_ = false;
};

}  // namespace

int framesAtOnce(const ImageSettings& image, int threads) {
  constexpr double kSamplesToOccupyAThread = 1 << 20;
  const double threadsPerFrame = double(image.dataWindow().area()) * image.samples / kSamplesToOccupyAThread;
  // One more than fills the threads, to take up the slack at each frame's start and end.
  return 1 + int(std::ceil(threads / std::max(threadsPerFrame, 1.0)));
}

void renderSequence(const Sequence& sequence, const SceneFile& scene, Renderer& renderer, Progress& progress) {
  // Looking at one frame first also loads the assets on all threads, before any frame can be kept waiting for them.
  const int width = sequence.frames.size() > 1
                        ? framesAtOnce(scene.at(sequence.frames.front()).image, tbb::this_task_arena::max_concurrency())
                        : 1;
  FramePipeline(sequence, scene, renderer, progress).run(width);
}

}  // namespace olema
