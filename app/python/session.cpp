#include "app/python/session.h"

#include <pybind11/pybind11.h>
#include <tbb/global_control.h>
#include <tbb/info.h>

#include <condition_variable>
#include <future>
#include <set>
#include <thread>

namespace olema {
namespace py = pybind11;
namespace {

/// Lets any number of calls in at once, unless it is closed. It is never used with the GIL held.
class Gate {
 public:
  void enter(std::atomic<bool>& stop) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return !isClosed_; });
    inside_.insert(&stop);
  }
  void leave(std::atomic<bool>& stop) {
    const std::scoped_lock lock(mutex_);
    inside_.erase(&stop);
    changed_.notify_all();
  }
  void closeOnceEmpty(bool stopping) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return !isClosed_; });
    isClosed_ = true;
    for (std::atomic<bool>* stop : inside_) *stop = *stop || stopping;
    changed_.wait(lock, [&] { return inside_.empty(); });
  }
  void open() {
    const std::scoped_lock lock(mutex_);
    isClosed_ = false;
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::set<std::atomic<bool>*> inside_;  ///< Each call's flag to stop it.
  bool isClosed_ = false;
};

// Never destroyed, since daemon threads may still be at the gate as the process ends.
Gate* gate = new Gate();
std::set<Session*>& sessions = *new std::set<Session*>();  // Guarded by the GIL.
std::atomic<bool> isExiting = false;

/// A call within which this thread may run signals' handlers. One that forks would otherwise wait for itself.
class OwnCall {
 public:
  explicit OwnCall(std::function<void()> finish) : finish_(std::move(finish)), outer_(std::exchange(innermost, this)) {}
  OwnCall(const OwnCall&) = delete;
  ~OwnCall() { innermost = outer_; }

  static void finishAll() {
    for (const OwnCall* call = innermost; call != nullptr; call = call->outer_) call->finish_();
  }

 private:
  static inline thread_local const OwnCall* innermost = nullptr;

  std::function<void()> finish_;
  const OwnCall* outer_;
};

bool isMainThread() {
  const py::module_ threading = py::module_::import("threading");
  return threading.attr("get_ident")().equal(threading.attr("main_thread")().attr("ident"));
}

/// Only the main thread runs signals' handlers. Returns what one raised, if any did.
std::exception_ptr watchForSignals(const std::future<void>& done) {
  constexpr std::chrono::milliseconds kPeriod(50);
  while (done.wait_for(kPeriod) != std::future_status::ready) {
    const py::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) return std::make_exception_ptr(py::error_already_set());
  }
  return nullptr;
}

/// Python ends a daemon thread that asks for the GIL too late by unwinding it, which C++ would not survive.
void sleepIfExiting() {
  while (isExiting) std::this_thread::sleep_for(std::chrono::hours(1));
}

}  // namespace

Session::Session(int threads, size_t cacheBytes)
    : threads_(threads), assets_(std::make_shared<AssetCache>(cacheBytes)) {
  sessions.insert(this);
}

Session::~Session() { sessions.erase(this); }

Engine& Session::engine() {
  const std::scoped_lock lock(starting_);
  if (!engine_) {
    engine_ = std::make_unique<Engine>(threads_ > 0 ? std::min(threads_, tbb::info::default_concurrency())
                                                    : defaultThreadCount());
  }
  return *engine_;
}

void Session::run(const Work& work) {
  const bool onMainThread = isMainThread();
  std::atomic<bool> stop = false;
  std::exception_ptr failure;
  {
    const py::gil_scoped_release released;
    if (!onMainThread) sleepIfExiting();
    gate->enter(stop);
    try {
      std::future<void> done = std::async(std::launch::async, [&] {
        assets_->trim();
        work(engine(), {.progress = nullptr, .stop = &stop});
        assets_->trim();
      });
      const OwnCall call([&] {
        done.wait();
        gate->leave(stop);
      });
      if (onMainThread) failure = watchForSignals(done);
      if (failure) stop = true;
      done.get();
    } catch (...) {
      if (!failure) failure = std::current_exception();
    }
    gate->leave(stop);
    if (!onMainThread) sleepIfExiting();
  }
  if (failure) std::rethrow_exception(failure);
}

void Session::beforeFork() {
  {
    const py::gil_scoped_release released;
    OwnCall::finishAll();
    gate->closeOnceEmpty(false);
  }
  for (Session* session : sessions) session->engine_.reset();
  // This fails only if another library is using TBB, and a child then renders on one thread.
  tbb::task_scheduler_handle scheduler{tbb::attach()};
  tbb::finalize(scheduler, std::nothrow);
}

void Session::afterFork(bool inChild) {
  if (inChild) gate = new Gate();
  gate->open();
}

void Session::beforeExit() {
  const py::gil_scoped_release released;
  isExiting = true;
  gate->closeOnceEmpty(true);
  gate->open();
}

}  // namespace olema
