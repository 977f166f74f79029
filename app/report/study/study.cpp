#include "app/report/study/study.h"

#include <fmt/format.h>
#include <tbb/parallel_for_each.h>

#include "app/report/study/crossovers.h"
#include "app/report/study/kernel_times.h"
#include "app/report/study/vector_machine.h"
#include "core/simd/simd_target.h"

namespace olema {
namespace {

constexpr std::array kWidths{8, 16, 32, 64};
/// The paper gives costs for this width.
constexpr int kUsualWidth = 16;

/// One algorithm in one setting.
struct Experiment {
  Experiment(std::string name, const Conditions& setting, int stampSide = 0)
      : rasterizer(std::move(name)), conditions(setting), stamp(stampSide) {}

  [[nodiscard]] int tuples() const {
    return rasterizer == "interleave" ? conditions.tile * conditions.tile * conditions.samples : 0;
  }
  [[nodiscard]] const PhaseCosts& costs() const {
    return rasterizer == "nomotion" ? kNoMotionCosts : rasterizer == "interval" ? kIntervalCosts : kInterleaveCosts;
  }
  [[nodiscard]] Trace trace(const Workload& workload) const {
    if (rasterizer == "nomotion") return traceNoMotion(workload, stamp);
    return rasterizer == "interval" ? traceInterval(workload) : traceInterleave(workload);
  }
  [[nodiscard]] Json row() const {
    Json row{{"rasterizer", rasterizer}, {"stamp", stamp}, {"tuples", tuples()}};
    row.update(describe(conditions));
    return row;
  }

  std::string rasterizer;
  Conditions conditions;
  int stamp;
};

std::vector<Experiment> efficiencyExperiments(const StudyPlan& plan) {
  std::vector<Experiment> experiments;
  for (const bool quads : {false, true}) {
    for (const int samples : plan.samples) {
      for (const int stamp : plan.stamps) experiments.emplace_back("nomotion", Conditions{samples, quads}, stamp);
    }
    std::vector<Conditions> blurs{{.quads = quads}};
    for (const float direction : {0.0F, 45.0F}) {
      for (const float motion : plan.motions) {
        blurs.push_back({.quads = quads, .motion = motion, .direction = direction});
      }
    }
    for (const float defocus : plan.defocuses) blurs.push_back({.quads = quads, .defocus = defocus});
    for (Conditions blur : blurs) {
      experiments.emplace_back("interval", blur);
      for (const int tile : plan.tiles) {
        blur.tile = tile;
        experiments.emplace_back("interleave", blur);
      }
    }
  }
  return experiments;
}

struct Efficiency {
  Experiment experiment;
  int64_t tests = 0, hits = 0;
  double operations = 0;  ///< For each micropolygon.
  Counters kernel{};      ///< What the renderer's own kernel counted.

  void measure(int micropolygons) {
    const Workload workload(experiment.rasterizer, experiment.conditions, Workload::Layout::kLoose, micropolygons);
    const Trace trace = experiment.trace(workload);
    VectorMachine machine(kUsualWidth, experiment.costs());
    machine.runInLockstep(trace);
    tests = trace.tests();
    hits = trace.hits();
    operations = machine.operations() / workload.count();

    SampleBuffer samples = workload.makeSamples();
    kernel = workload.draw(*findRasterizer(experiment.rasterizer).make(workload.setup()), samples);
    if (kernel.sampleHits != hits) {
      throw std::runtime_error(fmt::format("the paper's algorithm finds {} hits and the renderer's kernel {}, in {}",
                                           hits, kernel.sampleHits, experiment.row().dump()));
    }
  }
};

void addEfficiency(const StudyPlan& plan, Json& figures) {
  std::vector<Efficiency> results;
  for (const Experiment& experiment : efficiencyExperiments(plan)) results.push_back({experiment});
  tbb::parallel_for_each(results, [&](Efficiency& result) { result.measure(plan.micropolygons); });

  for (const Efficiency& result : results) {
    const auto rowWith = [&](int64_t tests, int64_t hits) {
      Json row = result.experiment.row();
      row.update({{"ste", double(hits) / double(tests)}, {"tests", tests}, {"hits", hits}});
      return row;
    };
    Json paper = rowWith(result.tests, result.hits), own = rowWith(result.kernel.sampleTests, result.kernel.sampleHits);
    // A larger stamp fills its lanes from one micropolygon, which is not what the machine models.
    paper["operations"] = result.experiment.stamp > 1 ? 0 : result.operations;
    own["stamp"] = 0;
    figures["efficiency"].push_back(std::move(paper));
    if (result.experiment.stamp <= 1) figures["kernel_efficiency"].push_back(std::move(own));
  }
}

Json utilizationRow(const std::string& kernel, const Experiment& experiment, const Trace& trace, int width) {
  VectorMachine machine(width, experiment.costs());
  kernel == "repack" ? machine.runRepacking(trace) : machine.runInLockstep(trace);
  Json row{{"kernel", kernel},
           {"width", width},
           {"samples", experiment.conditions.samples},
           {"tuples", experiment.tuples()},
           {"motion", experiment.conditions.motion},
           {"operations", machine.operations() / trace.micropolygons()},
           {"overall", machine.utilization()}};
  for (size_t phase = 0; phase < kPhaseNames.size(); ++phase) {
    row[kPhaseNames[phase]] = machine.utilization(Phase(phase));
  }
  for (size_t phase = 0; phase < kPhaseNames.size(); ++phase) {
    row["share"][kPhaseNames[phase]] = machine.fraction(Phase(phase));
  }
  return row;
}

Json utilizationOf(const StudyPlan& plan) {
  Json rows;
  const auto add = [&](const Experiment& experiment, const std::vector<std::string>& kernels) {
    const Trace trace =
        experiment.trace({experiment.rasterizer, experiment.conditions, Workload::Layout::kLoose, plan.micropolygons});
    for (const std::string& kernel : kernels) {
      for (const int width : kWidths) rows.push_back(utilizationRow(kernel, experiment, trace, width));
    }
  };
  for (const int samples : plan.samples) add({"nomotion", {samples}, 1}, {"lockstep", "repack"});
  // The paper's figures are for moving scenes. At rest, a micropolygon's boxes would all be alike.
  Conditions moving{.motion = 20, .direction = 45};
  add({"interval", moving}, {"interval"});
  for (const int tile : plan.tiles) {
    moving.tile = tile;
    add({"interleave", moving}, {"interleave"});
  }
  return rows;
}

}  // namespace

StudyPlan StudyPlan::full() {
  return {.micropolygons = 8192,
          .timedRuns = 5,
          .samples = {1, 4, 16, 64},
          .stamps = {1, 2, 4, 8},
          .tiles = {1, 2, 4},
          .motions = {2, 5, 10, 15, 20, 30, 40, 50, 60, 80, 100, 150},
          .defocuses = {0.5F, 1, 1.5F, 2, 3, 4, 6, 8, 10}};
}

StudyPlan StudyPlan::quick() {
  return {.micropolygons = 4096,
          .timedRuns = 3,
          .samples = {4, 16},
          .stamps = {1, 8},
          .tiles = {2},
          .motions = {5, 10, 20, 30, 40, 50, 60},
          .defocuses = {1, 2, 3, 5, 10}};
}

Json runExperiments(const StudyPlan& plan) {
  Json figures{{"simd", currentSimdTarget()}, {"micropolygons", plan.micropolygons}, {"runs", plan.timedRuns}};
  addEfficiency(plan, figures);
  figures["crossovers"] = findCrossovers(figures["efficiency"]);
  figures["utilization"] = utilizationOf(plan);
  figures["times"] = timeKernels(plan);
  return figures;
}

}  // namespace olema
