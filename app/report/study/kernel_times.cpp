#include "app/report/study/kernel_times.h"

#include <ctime>
#include <limits>
#include <span>

#include "app/report/study/paper_layouts.h"
#include "raster/no_motion.h"

namespace olema {
namespace {

struct TimedKernel {
  const char *name, *rasterizer;
  bool papersLayout;  ///< Its lanes are filled as a paper fills them.
  std::unique_ptr<Rasterizer> (*make)(const RasterSetup&);
};

constexpr std::array kSharpKernels{TimedKernel{"lockstep", "nomotion", true, makeLockstepRasterizer},
                                   TimedKernel{"repack", "nomotion", true, makeRepackRasterizer},
                                   TimedKernel{"stamp", "nomotion", false, makeStampRasterizer}};
constexpr std::array kBlurKernels{
    TimedKernel{"interval across strata", "interval", true, makeIntervalAcrossStrata},
    TimedKernel{"interleave across tuples", "interleave", true, makeInterleaveAcrossTuples},
    TimedKernel{"interval", "interval", false, makeIntervalRasterizer},
    TimedKernel{"interleave", "interleave", false, makeInterleaveRasterizer},
    TimedKernel{"auto", "auto", false, makeAutoRasterizer}};

/// Unlike the time of day, it stands still while other programs have the core.
double threadSeconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return double(now.tv_sec) + 1e-9 * double(now.tv_nsec);
}

class Stopwatch {
 public:
  Stopwatch(const TimedKernel& kernel, const Conditions& conditions, int micropolygons)
      : workload_(kernel.rasterizer, conditions, Workload::Layout::kLattices, micropolygons),
        rasterizer_(kernel.make(workload_.setup())),
        samples_(workload_.makeSamples()) {}

  void run() {
    for (int y = 0; y < Workload::pixels().y1; ++y) samples_.clearRow(y);
    const double start = threadSeconds();
    workload_.draw(*rasterizer_, samples_);
    seconds_ = std::min(seconds_, threadSeconds() - start);
  }
  [[nodiscard]] double nanosecondsEach() const { return 1e9 * seconds_ / workload_.count(); }

 private:
  Workload workload_;
  std::unique_ptr<Rasterizer> rasterizer_;
  SampleBuffer samples_;
  double seconds_ = std::numeric_limits<double>::infinity();
};

void addTimes(std::span<const TimedKernel> kernels, const Conditions& conditions, const StudyPlan& plan, Json& rows) {
  std::vector<std::unique_ptr<Stopwatch>> watches;
  for (const TimedKernel& kernel : kernels) {
    watches.push_back(std::make_unique<Stopwatch>(kernel, conditions, plan.micropolygons));
  }
  for (int run = 0; run < plan.timedRuns; ++run) {
    for (const auto& watch : watches) watch->run();
  }
  for (size_t i = 0; i < kernels.size(); ++i) {
    Json row{{"kernel", kernels[i].name}, {"layout", kernels[i].papersLayout ? "paper" : "olema"}};
    row.update(describe(conditions));
    row["nanoseconds"] = watches[i]->nanosecondsEach();
    rows.push_back(std::move(row));
  }
}

}  // namespace

Json describe(const Conditions& conditions) {
  return {{"samples", conditions.samples},
          {"micropolygons", conditions.quads ? "quads" : "triangles"},
          {"motion", conditions.motion},
          {"direction", conditions.direction},
          {"defocus", conditions.defocus}};
}

Json timeKernels(const StudyPlan& plan) {
  Json rows;
  for (const bool quads : {false, true}) {
    for (const int samples : plan.samples) addTimes(kSharpKernels, {samples, quads}, plan, rows);
    addTimes(kBlurKernels, {.quads = quads}, plan, rows);
    for (const float motion : plan.motions) addTimes(kBlurKernels, {.quads = quads, .motion = motion}, plan, rows);
    for (const float defocus : plan.defocuses) addTimes(kBlurKernels, {.quads = quads, .defocus = defocus}, plan, rows);
  }
  return rows;
}

}  // namespace olema
