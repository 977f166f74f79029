#include "app/report/compare/comparison.h"

#include <fmt/format.h>
#include <tbb/task_arena.h>
#include <cmath>
#include <numeric>

#include "app/library/frame_files.h"
#include "app/library/input_guard.h"
#include "app/report/compare/reference.h"
#include "app/report/compare/verdict.h"
#include "app/report/compare/work_maps.h"
#include "app/report/timed_render.h"
#include "core/error.h"
#include "core/simd/simd_target.h"

namespace olema {
namespace {

/// Without it, the noise of a usable picture would be too dark to see.
constexpr float kDifferenceGain = 10;

Json legends() {
  const auto entry = [](const std::string& label, uint32_t color) {
    return Json{{"label", label}, {"color", fmt::format("#{:06x}", color)}};
  };
  Json heat, choice;
  for (size_t i = 0; i < kHeatColors.size(); ++i) heat.push_back(entry(std::to_string(1 << 2 * i), kHeatColors[i]));
  for (size_t i = 0; i < kKernelColors.size(); ++i) choice.push_back(entry(kKernelNames[i], kKernelColors[i]));
  return {{"heat_map", heat},
          {"choice_map", choice},
          {"importance_map", Json::array({entry("important", kImportantColor)})}};
}

constexpr const char* kReferenceStem = "reference";
/// The pictures that the page shows of a mode.
constexpr std::array kViews{"preview", "difference", "heat_map", "choice_map", "importance_map"};

std::string stemAt(const std::string& stem, int frame) { return fmt::format("{}.{:04}", stem, frame); }

std::vector<int> countsToPlot(int referenceSamples) {
  // Nearer to the reference's own count, its noise would be most of the error.
  constexpr int kReferenceLead = 8;
  std::vector<int> counts;
  for (int samples = 1; samples * kReferenceLead <= referenceSamples; samples *= 4) counts.push_back(samples);
  return counts;
}

bool shadesEachView(const Trial& trial) {
  return trial.accumulates || trial.scene.render.shading == RenderSettings::Shading::kSupersample;
}

}  // namespace

Comparison::Comparison(const SceneFile& scene, std::vector<Contender> contenders, std::filesystem::path folder,
                       int runs)
    : scene_(scene),
      contenders_(std::move(contenders)),
      folder_(std::move(folder)),
      runs_(runs),
      figures_{{"simd", currentSimdTarget()},
               {"threads", tbb::this_task_arena::max_concurrency()},
               {"runs", runs},
               {"difference_gain", kDifferenceGain},
               {"legends", legends()}} {}

void Comparison::refuseToReplaceInputs(const std::vector<int>& frames) const {
  std::vector<InputGuard> guards{{scene_, frames}};
  for (const Contender& contender : contenders_) guards.emplace_back(*contender.scene, frames);
  const auto check = [&](const std::string& name) {
    for (InputGuard& guard : guards) guard.check("-o", folder_ / name);
  };
  for (const char* name : {"compare.json", "index.html"}) check(name);
  for (const int frame : frames) {
    for (const char* ending : {".exr", ".png"}) check(stemAt(kReferenceStem, frame) + ending);
    for (const Contender& contender : contenders_) {
      const std::string stem = stemAt(contender.mode.fileStem, frame);
      check(stem + ".exr");
      for (const char* view : kViews) check(fmt::format("{}.{}.png", stem, view));
    }
  }
}

void Comparison::addFrame(int frame, const ComparisonProgress& progress) {
  const Scene plain = scene_.at(frame);
  const Rect window = plain.image.dataWindow();
  const std::vector<Trial> trials = trialsAt(frame, window);
  int mostSamples = 1;
  for (const Trial& trial : trials) mostSamples = std::max(mostSamples, trial.scene.image.samples);
  const bool isFirst = !figures_.contains("window");
  const std::vector<int> sampleCounts = isFirst ? countsToPlot(referenceSamplesFor(mostSamples)) : std::vector<int>();

  // Work is guessed from the samples, and from what a frame costs with none.
  const auto workOf = [&](int samples) { return double(trials.size()) * runs_ * (samples + 16); };
  const double referenceWork = 2.0 * referenceSamplesFor(mostSamples);
  double total = 2 * workOf(mostSamples) + referenceWork;
  for (const int samples : sampleCounts) total += workOf(samples);

  progress.begin(fmt::format("frame {}: timing the modes", frame));
  const std::vector<TimedRender> runs = renderInTurn(trials, runs_);
  progress.advance(workOf(mostSamples) / total);
  progress.begin(
      fmt::format("frame {}: rendering the reference, at {} samples", frame, referenceSamplesFor(mostSamples)));
  // Against shading that stays at mid-shutter, a highlight that rightly moves would count as error.
  const Reference reference = renderReference(plain, mostSamples, std::ranges::any_of(trials, shadesEachView),
                                              [&](double more) { progress.advance(more * referenceWork / total); });
  addReference(plain, reference);
  progress.begin(fmt::format("frame {}: mapping the modes' errors and work", frame));
  for (size_t i = 0; i < trials.size(); ++i) {
    addResult(contenders_[i], trials[i].scene, runs[i], reference);
    progress.advance(workOf(mostSamples) / total / double(trials.size()));
  }
  for (const int samples : sampleCounts) {
    progress.begin(fmt::format("frame {}: timing the modes at {} a pixel", frame, samples));
    addConvergence(trials, samples, reference);
    progress.advance(workOf(samples) / total);
  }
  if (!isFirst) return;
  figures_["window"] = {{"x", window.x0}, {"y", window.y0}, {"width", window.width()}, {"height", window.height()}};
  figures_["objects"] = Json::array();
  for (const Object& object : plain.objects) figures_["objects"].push_back(object.name);
}

std::vector<Trial> Comparison::trialsAt(int frame, const Rect& window) const {
  std::vector<Trial> trials;
  for (const Contender& contender : contenders_) {
    trials.push_back({contender.scene->at(frame), contender.mode.accumulates});
    if (trials.back().scene.image.dataWindow() != window) {
      throw InputError(fmt::format("--modes: '{}' changes the picture's size or crop, which all modes must share",
                                   contender.mode.name));
    }
  }
  return trials;
}

void Comparison::addReference(const Scene& scene, const Reference& reference) {
  const std::string stem = stemAt(kReferenceStem, scene.frame);
  reference.picture.saveExr(folder_ / (stem + ".exr"), scene, "");
  reference.picture.savePng(folder_ / (stem + ".png"), scene.image.display);
  figures_["references"].push_back({{"frame", scene.frame},
                                    {"image", stem + ".exr"},
                                    {"preview", stem + ".png"},
                                    {"samples", reference.samples},
                                    {"shading", reference.supersampled ? "supersample" : "vertex"},
                                    {"noise", reference.noise}});
}

void Comparison::addResult(const Contender& contender, const Scene& scene, const TimedRender& run,
                           const Reference& reference) {
  const std::string stem = stemAt(contender.mode.fileStem, scene.frame);
  const Counters& counters = run.stats.counters;
  Json result{{"mode", contender.mode.name},
              {"frame", scene.frame},
              {"image", stem + ".exr"},
              {"seconds", run.seconds},
              {"rmse", rootMeanSquareError(run.picture, reference.picture)},
              {"samples", scene.image.samples},
              {"micropolygons", counters.micropolygons},
              {"sample_tests", counters.sampleTests},
              {"sample_hits", counters.sampleHits},
              {"shading_samples", counters.shadingSamples},
              {"important_pixels", counters.importantPixels},
              {"memory_bytes", run.memoryBytes ? Json(*run.memoryBytes) : Json()}};
  for (const auto& [stage, seconds] : run.stats.stageSeconds) result["stage_seconds"][stage] = seconds;

  // An average of frames is not the file that `render` makes, and must not pass for it.
  const bool accumulates = contender.mode.accumulates;
  run.picture.saveExr(folder_ / (stem + ".exr"), scene,
                      accumulates ? "" : fileFingerprint(*contender.scene, scene.frame));
  const auto addView = [&](const char* view, const Picture& picture, const DisplayTransform& display = {}) {
    const std::string name = fmt::format("{}.{}.png", stem, view);
    picture.savePng(folder_ / name, display);
    result[view] = name;
  };
  addView("preview", run.picture, scene.image.display);
  addView("difference", absoluteDifference(run.picture, reference.picture, kDifferenceGain),
          {scene.image.display.exposure});
  if (!accumulates) {
    const WorkMaps maps = mapWork(scene);
    addView("heat_map", maps.sampleTests);
    if (scene.render.rasterizer == "auto") addView("choice_map", maps.autoChoice);
    if (scene.render.antialiasing == RenderSettings::Antialiasing::kAdaptive) {
      addView("importance_map", maps.importance);
    }
  }
  figures_["results"].push_back(std::move(result));
}

void Comparison::addConvergence(std::vector<Trial> trials, int samples, const Reference& reference) {
  for (Trial& trial : trials) trial.scene.image.samples = samples;
  const std::vector<TimedRender> runs = renderInTurn(trials, runs_);
  for (size_t i = 0; i < runs.size(); ++i) {
    figures_["convergence"].push_back({{"mode", contenders_[i].mode.name},
                                       {"frame", trials[i].scene.frame},
                                       {"samples", samples},
                                       {"seconds", runs[i].seconds},
                                       {"rmse", rootMeanSquareError(runs[i].picture, reference.picture)}});
  }
}

Json Comparison::verdict() const {
  const auto frames = double(figures_["references"].size());
  std::vector<Standing> standings;
  for (const Contender& contender : contenders_) {
    Standing& standing = standings.emplace_back(Standing{contender.mode.name});
    for (const Json& result : figures_["results"]) {
      if (result["mode"] != contender.mode.name) continue;
      standing.seconds += result["seconds"].get<double>() / frames;
      standing.error = std::hypot(standing.error, result["rmse"].get<double>() / std::sqrt(frames));
    }
  }
  const auto [mode, reason, rival] = judge(std::move(standings));
  return {{"mode", mode}, {"reason", reason}, {"rival", rival.empty() ? Json() : Json(rival)}};
}

Json Comparison::figures() const {
  Json all{{"verdict", verdict()}};
  for (const Contender& each : contenders_) {
    all["modes"].push_back({{"mode", each.mode.name}, {"description", each.mode.description}});
  }
  all.update(figures_);
  return all;
}

}  // namespace olema
