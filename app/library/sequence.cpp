#include "app/library/sequence.h"

#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <future>
#include <utility>

namespace olema {
namespace {

struct FrameTask {
  Clock::time_point start;
  FrameReport report;
  std::unique_ptr<FrameWriter> writer;  ///< Null once it is finished.
  std::exception_ptr failure;
  /// Each says whether its frame and all before it ended well.
  std::future<bool> previousEnded;
  std::promise<bool> ended;
  std::future<void> finisher;
};

/// No exception may reach TBB's pipeline, which would cancel the loops inside other frames without telling them.
class FramePipeline {
 public:
  FramePipeline(const Sequence& sequence, const SceneFile& scene, Renderer& renderer)
      : sequence_(sequence), scene_(scene), renderer_(renderer) {}

  void run(int width) {
    using Mode = tbb::filter_mode;
    const auto begin = [&](tbb::flow_control& control) {
      if (begun_ < sequence_.frames.size() && !stop_) return next();
      control.stop();
      return Task();
    };
    const auto work = [&](Task task) {
      const auto render = [&] { attempt(&FramePipeline::render, *task); };
      // Isolated, or a thread waiting inside this frame could start another, and hold this one up until that ends. But
      // that keeps it from helping with the frame's own isolated loops, so a lone frame goes without.
      width > 1 ? tbb::this_task_arena::isolate(render) : render();
      attempt(&FramePipeline::startFinisher, *task);
      return task;
    };
    const auto end = [&](const Task& task) {
      if (!task->finisher.valid()) finish(*task);
      finishing_.push_back(task);
      awaitFinishers(width);
    };
    tbb::parallel_pipeline(width, tbb::make_filter<void, Task>(Mode::serial_in_order, begin) &
                                      tbb::make_filter<Task, Task>(Mode::parallel, work) &
                                      tbb::make_filter<Task, void>(Mode::serial_in_order, end));
    awaitFinishers(0);
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  using Task = std::shared_ptr<FrameTask>;

  Task next() {
    auto task = std::make_shared<FrameTask>();
    task->start = begun_ == 0 ? sequence_.start : Clock::now();
    task->report.frame = sequence_.frames[begun_++];
    task->previousEnded = std::exchange(lastEnded_, task->ended.get_future());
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
    task.report.threads = tbb::this_task_arena::max_concurrency();
    task.report.loadSeconds = secondsSince(task.start);
    task.writer = sequence_.makeWriter(scene);

    double shown = 0;
    const auto showProgress = [&](double done) {
      if (sequence_.onProgress) sequence_.onProgress(done - std::exchange(shown, done));
    };
    task.report.stats = renderer_.render(scene, *task.writer, {.progress = showProgress, .stop = &stop_});
    showProgress(1);
  }

  /// Finishing waits for the disk or for an encoder, so each frame does that on a thread of its own.
  void startFinisher(FrameTask& task) {
    task.finisher = std::async(std::launch::async, [this, &task] { finish(task); });
  }

  void finish(FrameTask& task) {
    if (!sequence_.finishInOrder) attempt(&FramePipeline::finishWriter, task);
    const bool isNext = !task.previousEnded.valid() || task.previousEnded.get();
    if (isNext) {
      if (sequence_.finishInOrder) attempt(&FramePipeline::finishWriter, task);
      attempt(&FramePipeline::report, task);
      failure_ = task.failure;
      stop_ = failure_ != nullptr;
    }
    task.writer.reset();
    task.ended.set_value(isNext && !task.failure);
  }

  void finishWriter(FrameTask& task) {
    std::exchange(task.writer, nullptr)->finish();
    task.report.totalSeconds = secondsSince(task.start);
  }

  void report(FrameTask& task) { sequence_.onFrame(task.report); }

  /// Holds up rendering only when the disk cannot keep up.
  void awaitFinishers(size_t mostLeft) {
    for (; finishing_.size() > mostLeft; finishing_.pop_front()) {
      if (finishing_.front()->finisher.valid()) finishing_.front()->finisher.get();
    }
  }

  const Sequence& sequence_;
  const SceneFile& scene_;
  Renderer& renderer_;
  size_t begun_ = 0;
  std::future<bool> lastEnded_;
  std::exception_ptr failure_;
  std::atomic<bool> stop_ = false;
  std::deque<Task> finishing_;
};

}  // namespace

int framesAtOnce(const ImageSettings& image, int threads) {
  constexpr double kSamplesToOccupyAThread = 1 << 20;
  const double threadsPerFrame = double(image.dataWindow().area()) * image.samples / kSamplesToOccupyAThread;
  // One more than fills the threads, to take up the slack at each frame's start and end.
  return 1 + int(std::ceil(threads / std::max(threadsPerFrame, 1.0)));
}

void renderSequence(const Sequence& sequence, const SceneFile& scene, Renderer& renderer) {
  // Looking at one frame first also loads the assets on all threads, before any frame can be kept waiting for them.
  const int width = sequence.frames.size() > 1
                        ? framesAtOnce(scene.at(sequence.frames.front()).image, tbb::this_task_arena::max_concurrency())
                        : 1;
  FramePipeline(sequence, scene, renderer).run(width);
}

}  // namespace olema
