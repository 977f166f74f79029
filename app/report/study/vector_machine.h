// Runs a trace on an imagined vector unit of any width, and counts its operations and their busy lanes.
#pragma once

#include <array>

#include "app/report/study/paper_algorithms.h"

namespace olema {

enum class Phase { kSetup, kBound, kTest, kProcess };
inline constexpr std::array kPhaseNames{"setup", "bound", "test", "process"};

/// Operations in one pass through each phase.
using PhaseCosts = std::array<int, kPhaseNames.size()>;
// From figure 8 of Fatahalian et al. 2009.
constexpr PhaseCosts kNoMotionCosts{9, 29, 29 + 24, 31};
constexpr PhaseCosts kIntervalCosts{17, 70, 33 + 36 + 24, 31};
constexpr PhaseCosts kInterleaveCosts{17, 36 + 27, 23 + 24, 31};

class VectorMachine {
 public:
  VectorMachine(int width, const PhaseCosts& costs) : width_(width), costs_(costs) {}

  /// Each lane takes a box, and all wait for the largest. Hits are processed in the lanes where they fall.
  void runInLockstep(const Trace& trace);
  /// A lane that finishes takes the next box from a buffer, and hits wait in another until they fill a vector.
  /// The moves in and out of the buffers are not charged.
  void runRepacking(const Trace& trace);

  [[nodiscard]] double operations() const;
  [[nodiscard]] double fraction(Phase phase) const;
  [[nodiscard]] double utilization(Phase phase) const;
  [[nodiscard]] double utilization() const;

 private:
  struct Passes {
    int64_t count = 0, busyLanes = 0;
  };

  /// One pass through a phase, which is skipped if no lane needs it.
  void issue(Phase phase, int busyLanes);
  /// Sets up and bounds a vector of boxes from `first`, and returns where it ends.
  int bound(const Trace& trace, int first);

  int width_;
  PhaseCosts costs_;
  std::array<Passes, kPhaseNames.size()> passes_;
};

}  // namespace olema
