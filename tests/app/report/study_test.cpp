// The papers' algorithms against geometry, and the vector machine against cases small enough to count.
#include "app/report/study/study.h"

#include <gtest/gtest.h>

#include "app/report/study/crossovers.h"
#include "app/report/study/vector_machine.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

constexpr auto kLoose = Workload::Layout::kLoose;

double efficiencyOf(const Trace& trace) { return double(trace.hits()) / double(trace.tests()); }

/// A convex shape's mean width is its perimeter over pi, and snapping a box outwards adds one square to that.
double expectedEfficiency(double squareSide) {
  const double width = (2 + std::numbers::sqrt2) / std::numbers::pi + squareSide;
  return 0.5 / (width * width);
}

TEST(PaperAlgorithms, TestTheSquaresThatATrianglesBoxTouches) {
  const Workload interleaved("interleave", {}, kLoose, 2048), jittered("interval", {}, kLoose, 2048);
  for (const int stamp : {1, 2, 8}) {
    EXPECT_NEAR(efficiencyOf(traceNoMotion(interleaved, stamp)) / expectedEfficiency(stamp / 4.0), 1, 0.04);
  }
  EXPECT_NEAR(efficiencyOf(traceInterval(jittered)) / expectedEfficiency(1), 1, 0.04);
  EXPECT_NEAR(efficiencyOf(traceInterleave(interleaved)) / expectedEfficiency(2), 1, 0.04);
}

using StudyOnTarget = SimdTargetTest;

TEST_P(StudyOnTarget, FindsTheHitsThatTheKernelsFind) {
  const Json figures = runExperiments({.micropolygons = 128,
                                       .timedRuns = 1,
                                       .samples = {1, 9},
                                       .stamps = {1},
                                       .tiles = {1, 4},
                                       .motions = {25},
                                       .defocuses = {3}});
  ASSERT_EQ(figures["efficiency"].size(), figures["kernel_efficiency"].size());
  for (size_t i = 0; i < figures["efficiency"].size(); ++i) {
    EXPECT_GT(figures["efficiency"][i]["hits"], 0);
    EXPECT_EQ(figures["efficiency"][i]["hits"], figures["kernel_efficiency"][i]["hits"]);
  }
}

OLEMA_ON_EVERY_TARGET(StudyOnTarget);

/// Boxes of 3, 1, 1 and 1 tests, of which the first's last and the last's only one hit.
const Trace kUneven{.isHit = {0, 0, 1, 0, 0, 1}, .boxStarts = {0, 3, 4, 5, 6}};

TEST(VectorMachine, LockstepWaitsForTheLargestBox) {
  VectorMachine machine(2, {1, 10, 100, 1000});
  machine.runInLockstep(kUneven);
  EXPECT_EQ(machine.operations(), 2422);
  EXPECT_EQ(machine.utilization(Phase::kTest), 0.75);
  EXPECT_EQ(machine.utilization(Phase::kProcess), 0.5);
}

TEST(VectorMachine, RepackRefillsLanesAndGathersHits) {
  VectorMachine machine(2, {1, 10, 100, 1000});
  machine.runRepacking(kUneven);
  EXPECT_EQ(machine.operations(), 1322);
  EXPECT_DOUBLE_EQ(machine.utilization(), 1);
}

TEST(VectorMachine, SetsUpAMicropolygonOnceForAllItsBoxes) {
  Trace trace = kUneven;
  trace.boxesPerMicropolygon = 4;
  VectorMachine machine(2, {1, 0, 0, 0});
  machine.runInLockstep(trace);
  EXPECT_EQ(machine.operations(), 1);
}

TEST(Crossovers, LieWhereTheCostsMeet) {
  Json rows;
  const auto add = [&](const char* rasterizer, int tuples, int motion, double ste, int operations) {
    rows.push_back({{"rasterizer", rasterizer},
                    {"micropolygons", "quads"},
                    {"tuples", tuples},
                    {"motion", motion},
                    {"direction", 0},
                    {"defocus", 0},
                    {"ste", ste},
                    {"operations", operations}});
  };
  add("interval", 0, 0, 1 / 2.0, 10);
  add("interval", 0, 40, 1 / 10.0, 20);
  for (const int motion : {0, 40}) add("interleave", 64, motion, 1 / 4.0, 30);
  const Json level = findCrossovers(rows)[0];
  EXPECT_DOUBLE_EQ(level["ste"], 10);
  EXPECT_TRUE(level["operations"].is_null());
}

}  // namespace
}  // namespace olema
