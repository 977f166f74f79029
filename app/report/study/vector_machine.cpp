#include "app/report/study/vector_machine.h"

namespace olema {
namespace {

/// The tests that a lane has still to make.
struct Lane {
  size_t next, end;
};

Lane laneFor(const Trace& trace, int box) { return {trace.boxStarts[box], trace.boxStarts[box + 1]}; }

/// Makes each lane's next test, drops the lanes that have then finished, and returns the hits.
int testOnce(const Trace& trace, std::vector<Lane>& lanes) {
  int hits = 0;
  for (Lane& lane : lanes) hits += trace.isHit[lane.next++];
  std::erase_if(lanes, [](const Lane& lane) { return lane.next == lane.end; });
  return hits;
}

}  // namespace

void VectorMachine::runInLockstep(const Trace& trace) {
  std::vector<Lane> lanes;
  for (int box = 0; box < trace.boxCount();) {
    for (const int end = bound(trace, box); box < end; ++box) lanes.push_back(laneFor(trace, box));
    while (!lanes.empty()) {
      issue(Phase::kTest, int(lanes.size()));
      issue(Phase::kProcess, testOnce(trace, lanes));
    }
  }
}

void VectorMachine::runRepacking(const Trace& trace) {
  std::vector<Lane> lanes;
  int bounded = 0, taken = 0, waitingHits = 0;
  while (taken < trace.boxCount() || !lanes.empty()) {
    if (bounded - taken < width_) bounded = bound(trace, bounded);
    while (int(lanes.size()) < width_ && taken < bounded) lanes.push_back(laneFor(trace, taken++));
    issue(Phase::kTest, int(lanes.size()));
    waitingHits += testOnce(trace, lanes);
    if (waitingHits >= width_) {
      issue(Phase::kProcess, width_);
      waitingHits -= width_;
    }
  }
  issue(Phase::kProcess, waitingHits);
}

int VectorMachine::bound(const Trace& trace, int first) {
  const int end = std::min(first + width_, trace.boxCount());
  issue(Phase::kSetup, divideUp(end, trace.boxesPerMicropolygon) - divideUp(first, trace.boxesPerMicropolygon));
  issue(Phase::kBound, end - first);
  return end;
}

void VectorMachine::issue(Phase phase, int busyLanes) {
  passes_[size_t(phase)].count += int(busyLanes > 0);
  passes_[size_t(phase)].busyLanes += busyLanes;
}

double VectorMachine::operations() const {
  double sum = 0;
  for (size_t phase = 0; phase < passes_.size(); ++phase) sum += double(passes_[phase].count * costs_[phase]);
  return sum;
}

double VectorMachine::fraction(Phase phase) const {
  return double(passes_[size_t(phase)].count * costs_[size_t(phase)]) / operations();
}

double VectorMachine::utilization(Phase phase) const {
  const Passes& passes = passes_[size_t(phase)];
  return passes.count == 0 ? 0 : double(passes.busyLanes) / double(passes.count * width_);
}

double VectorMachine::utilization() const {
  double sum = 0;
  for (size_t phase = 0; phase < passes_.size(); ++phase) sum += fraction(Phase(phase)) * utilization(Phase(phase));
  return sum;
}

}  // namespace olema
