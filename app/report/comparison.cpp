#include "app/report/comparison.h"

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include "app/report/reference.h"
#include "app/report/timed_render.h"
#include "app/report/work_maps.h"
#include "app/sequence/frame_files.h"
#include "core/error.h"
#include "core/simd_target.h"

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
  return {{"heat_map", heat}, {"choice_map", choice}};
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

void Comparison::addFrame(int frame) {
  const Scene plain = scene_.at(frame);
  const Rect window = plain.image.dataWindow();
  const std::vector<Scene> scenes = scenesAt(frame, window);
  const std::vector<TimedRender> runs = renderInTurn(scenes, runs_);

  int mostSamples = 1;
  for (const Scene& scene : scenes) mostSamples = std::max(mostSamples, scene.image.samples);
  const Reference reference = renderReference(plain, mostSamples);
  addReference(plain, reference);
  for (size_t i = 0; i < scenes.size(); ++i) addResult(contenders_[i], scenes[i], runs[i], reference);

  if (figures_.contains("convergence")) return;
  addConvergence(scenes, reference);
  figures_["window"] = {{"x", window.x0}, {"y", window.y0}, {"width", window.width()}, {"height", window.height()}};
  figures_["objects"] = Json::array();
  for (const Object& object : plain.objects) figures_["objects"].push_back(object.name);
}

std::vector<Scene> Comparison::scenesAt(int frame, const Rect& window) const {
  std::vector<Scene> scenes;
  for (const Contender& contender : contenders_) {
    scenes.push_back(contender.scene->at(frame));
    if (scenes.back().image.dataWindow() != window) {
      throw InputError(fmt::format("--modes: '{}' changes the picture's size or crop, which all modes must share",
                                   contender.mode.name));
    }
  }
  return scenes;
}

void Comparison::addReference(const Scene& scene, const Reference& reference) {
  const std::string stem = fmt::format("reference.{:04}", scene.frame);
  reference.picture.saveExr(folder_ / (stem + ".exr"), scene, "");
  reference.picture.savePng(folder_ / (stem + ".png"));
  figures_["references"].push_back({{"frame", scene.frame},
                                    {"image", stem + ".exr"},
                                    {"preview", stem + ".png"},
                                    {"samples", reference.samples},
                                    {"noise", reference.noise}});
}

void Comparison::addResult(const Contender& contender, const Scene& scene, const TimedRender& run,
                           const Reference& reference) {
  const std::string stem = fmt::format("{}.{:04}", contender.mode.fileStem, scene.frame);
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
              {"memory_bytes", run.memoryBytes ? Json(*run.memoryBytes) : Json()}};
  for (const auto& [stage, seconds] : run.stats.stageSeconds) result["stage_seconds"][stage] = seconds;

  run.picture.saveExr(folder_ / (stem + ".exr"), scene, fileFingerprint(*contender.scene, scene.frame));
  const auto addView = [&](const char* view, const Picture& picture) {
    const std::string name = fmt::format("{}.{}.png", stem, view);
    picture.savePng(folder_ / name);
    result[view] = name;
  };
  const WorkMaps maps = mapWork(scene);
  addView("preview", run.picture);
  addView("difference", absoluteDifference(run.picture, reference.picture, kDifferenceGain));
  addView("heat_map", maps.sampleTests);
  if (scene.render.rasterizer == "auto") addView("choice_map", maps.autoChoice);
  figures_["results"].push_back(std::move(result));
}

void Comparison::addConvergence(std::vector<Scene> scenes, const Reference& reference) {
  // Nearer to the reference's own count, its noise would be most of the error.
  constexpr int kReferenceLead = 8;
  for (int samples = 1; samples * kReferenceLead <= reference.samples; samples *= 4) {
    for (Scene& scene : scenes) scene.image.samples = samples;
    const std::vector<TimedRender> runs = renderInTurn(scenes, runs_);
    for (size_t i = 0; i < runs.size(); ++i) {
      figures_["convergence"].push_back({{"mode", contenders_[i].mode.name},
                                         {"frame", scenes[i].frame},
                                         {"samples", samples},
                                         {"seconds", runs[i].seconds},
                                         {"rmse", rootMeanSquareError(runs[i].picture, reference.picture)}});
    }
  }
}

}  // namespace olema
