#include "app/cli/compare_command.h"

#include <fmt/format.h>

#include "app/cli/keep_until_exit.h"
#include "app/cli/progress.h"
#include "app/library/frame_list.h"
#include "app/report/compare/comparison.h"
#include "core/error.h"

namespace olema {
namespace {

constexpr int kDefaultRuns = 3;

/// `--rasterizer` is a list of one.
std::string modeList(const CompareArguments& arguments) {
  std::optional<std::string> only;
  for (const SceneChange& change : arguments.scene.changes) {
    if (change.flag == "--rasterizer") only = change.value;
  }
  if (only && arguments.modes) throw InputError("--rasterizer: each of --modes names its own, so leave one flag out");
  return arguments.modes.value_or(only.value_or(fmt::to_string(fmt::join(rasterizerNames(), ","))));
}

/// Only the picture is compared, so nothing else is rendered. `further` changes come after those of the arguments.
SceneOptions pictureOnly(const SceneArguments& arguments, const std::vector<SceneOverride>& further = {}) {
  SceneOptions options = optionsOf(arguments);
  options.overrides.insert(options.overrides.end(), further.begin(), further.end());
  for (const char* key : {"image.passes", "image.deep"}) options.overrides.push_back({key, "null", "compare"});
  return options;
}

std::vector<Contender> openContenders(Engine& engine, const CompareArguments& arguments) {
  std::vector<Contender> contenders;
  for (const Mode& mode : parseModes(modeList(arguments))) {
    SceneOptions options = pictureOnly(arguments.scene, mode.overrides);
    options.warn = nullptr;
    contenders.push_back({mode, engine.open(arguments.scene.path, std::move(options))});
  }
  return contenders;
}

void printVerdict(const Json& figures) {
  const auto text = [](const Json& json) { return json.get<std::string>(); };
  fmt::print("Use {}. {}\n\n", text(figures["verdict"]["mode"]), text(figures["verdict"]["reason"]));
  for (const Json& mode : figures["modes"]) fmt::print("{}: {}.\n", text(mode["mode"]), text(mode["description"]));
  fmt::print("\n");
}

void printTable(const Json& results) {
  size_t width = 0;
  for (const Json& result : results) width = std::max(width, result["mode"].get<std::string>().size());
  fmt::print("{:{}}  frame   seconds  rasterize      rmse  efficiency  shading samples\n", "mode", width);
  for (const Json& result : results) {
    const double tests = std::max(result["sample_tests"].get<double>(), 1.0);
    fmt::print("{:{}} {:6} {:9.3f} {:10.3f} {:9.5f} {:10.1f}% {:16}\n", result["mode"].get<std::string>(), width,
               result["frame"].get<int>(), result["seconds"].get<double>(),
               result["stage_seconds"]["rasterize"].get<double>(), result["rmse"].get<double>(),
               100 * result["sample_hits"].get<double>() / tests, result["shading_samples"].get<int64_t>());
  }
}

void compare(Engine& engine, const CompareArguments& arguments, const SceneFile& scene) {
  const std::vector<int> frames =
      arguments.frames ? parseFrameList(*arguments.frames) : std::vector{arguments.frame.value_or(scene.firstFrame())};
  engine.rehearse(scene, frames.front());
  Comparison comparison(scene, openContenders(engine, arguments), arguments.folder,
                        arguments.runs.value_or(kDefaultRuns));
  comparison.refuseToReplaceInputs(frames);

  ReportFiles files(arguments.folder, "compare");
  Progress progress(files.pagePath().string(), frames.size(), arguments.scene.quiet);
  for (const int frame : frames) {
    const Clock::time_point start = Clock::now();
    comparison.addFrame(frame, {[&](const std::string& step) { progress.beginStep(step); },
                                [&](double fraction) { progress.advance(fraction); }});
    progress.frameDone(frame, "compared, " + formatDuration(secondsSince(start)));
  }

  Json figures{{"scene", arguments.scene.path}};
  figures.update(comparison.figures());
  files.finish(figures);
  progress.finish();
  printVerdict(figures);
  printTable(figures["results"]);
}

}  // namespace

void runCompare(const CompareArguments& arguments) {
  chooseSimd(arguments.scene.simd);
  // The reference is made from this scene, which `nomotion` would read without its motion.
  const SceneOverride blurring{"render.rasterizer", "interval", "compare"};
  Engine& engine = startEngine(arguments.scene.threads);
  const SceneFile& scene = keepUntilExit(engine.open(arguments.scene.path, pictureOnly(arguments.scene, {blurring})));
  engine.run(scene, [&] { compare(engine, arguments, scene); });
}

}  // namespace olema
