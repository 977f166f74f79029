#include "app/cli/render_command.h"

#include <fmt/format.h>

#include "app/cli/keep_until_exit.h"
#include "app/cli/progress.h"

namespace olema {
namespace {

void renderWithProgress(Engine& engine, const SceneFile& scene, FileJob job, bool quiet) {
  const OutputName& output = job.outputs.front();
  std::optional<Progress> progress;
  job.onStart = [&](const FrameSurvey& survey) {
    if (job.resume && !quiet) {
      printMessage(fmt::format("resuming: {} missing, {} cut short, {} stale{}, {} up to date", survey.missing,
                               survey.cutShort, survey.stale, job.keepStale ? " but kept" : "", survey.current));
    }
    const std::vector<int>& frames = survey.unfinished;
    const std::filesystem::path subject = frames.size() == 1 ? output.pathOf(frames[0]) : output.path();
    progress.emplace(subject.string(), frames.size(), quiet || frames.empty());
  };
  job.onProgress = [&](double fraction) { progress->advance(fraction); };
  job.onFrame = [&](const FrameReport& report) {
    progress->frameDone(report.frame,
                        output.pathOf(report.frame).string() + ", " + formatDuration(report.totalSeconds));
  };
  engine.render(scene, job);
  progress->finish();
}

}  // namespace

void runRender(const RenderArguments& arguments) {
  FileJob job{.outputs = std::vector<OutputName>(arguments.outputs.begin(), arguments.outputs.end()),
              .resume = arguments.resume,
              .keepStale = arguments.keepStale,
              .stats = arguments.stats,
              .annotations = arguments.annotations};
  job.validate();
  chooseSimd(arguments.scene.simd);
  Engine& engine = startEngine(arguments.scene.threads);
  const SceneFile& scene = keepUntilExit(engine.open(arguments.scene.path, optionsOf(arguments.scene)));
  engine.run(scene, [&] {
    const OutputName& output = *std::ranges::max_element(job.outputs, {}, &OutputName::holdsManyFrames);
    job.frames = arguments.frame ? std::vector{*arguments.frame} : chooseFrames(arguments.frames, scene, output);
    if (output.isMovie() && job.frames.size() == 1 && !arguments.frame && !arguments.frames) {
      scene.warn({}, "the movie has one frame; add a range, such as animation: {frames: [1, 48]}");
    }
    renderWithProgress(engine, scene, job, arguments.scene.quiet);
  });
}

}  // namespace olema
