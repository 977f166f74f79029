// Where a frame's time goes.
#pragma once

#include <array>
#include <chrono>

#include "core/counters.h"

namespace olema {

enum class Stage { kTopology, kSplit, kDice, kTrace, kShade, kRasterize, kFilter, kPasses, kWrite };
constexpr std::array kStageNames{"topology",  "split",  "dice",   "trace", "shade",
                                 "rasterize", "filter", "passes", "write"};

using StageSeconds = std::array<double, kStageNames.size()>;

/// Counts and CPU time, summed over threads.
struct WorkStats {
  WorkStats& operator+=(const WorkStats& other) {
    counters += other.counters;
    for (size_t stage = 0; stage < seconds.size(); ++stage) seconds[stage] += other.seconds[stage];
    return *this;
  }

  /// Charges `work` to the `inner` stage, where the caller will charge it to the `outer` with all else.
  template <class Work>
  void timeWithin(Stage outer, Stage inner, const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    const double taken = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    seconds[size_t(inner)] += taken;
    seconds[size_t(outer)] -= taken;
  }

  Counters counters;
  StageSeconds seconds{};
};

/// For one thread. One reading of the clock ends a stage and starts the next.
class StageClock {
 public:
  explicit StageClock(StageSeconds& seconds) : seconds_(seconds) {}

  /// The time since the last call was spent on `stage`.
  void charge(Stage stage) {
    const Clock::time_point start = last_;
    restart();
    seconds_[size_t(stage)] += std::chrono::duration<double>(last_ - start).count();
  }
  /// The time since the last call has been charged elsewhere.
  void restart() { last_ = Clock::now(); }

 private:
  using Clock = std::chrono::steady_clock;

  StageSeconds& seconds_;
  Clock::time_point last_ = Clock::now();
};

}  // namespace olema
