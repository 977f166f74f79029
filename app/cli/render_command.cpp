#include "app/cli/render_command.h"

#include <fmt/format.h>
#include <sys/stat.h>

#include <set>

#include "app/cli/keep_until_exit.h"
#include "app/cli/new_folders.h"
#include "app/file/text.h"
#include "app/image/write/movie.h"
#include "app/library/frame_files.h"
#include "app/library/sequence.h"
#include "app/library/stats_file.h"
#include "core/error.h"

namespace olema {
namespace {

std::vector<int> framesLeft(const FrameFiles& files, const std::vector<int>& frames, const RenderArguments& arguments) {
  FrameSurvey survey = files.survey(frames, arguments.keepStale);
  if (!arguments.scene.quiet) {
    printMessage(fmt::format("resuming: {} missing, {} cut short, {} stale{}, {} up to date", survey.missing,
                             survey.cutShort, survey.stale, arguments.keepStale ? " but kept" : "", survey.current));
  }
  return std::move(survey.unfinished);
}

/// The same under all of a file's names, and none if there is no such file. Unlike `equivalent`, it can be looked up.
using FileIdentity = std::optional<std::pair<dev_t, ino_t>>;

FileIdentity identityOf(const std::filesystem::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
  return std::pair(status.st_dev, status.st_ino);
}

/// A picture may be given a texture's name, and statistics that of a scene in JSON. Those are the same in every frame.
void refuseToReplaceInputs(const RenderArguments& arguments, const OutputName& output, const SceneFile& scene,
                           const std::vector<int>& frames) {
  std::set<FileIdentity> inputs;
  const auto check = [&](const char* flag, const std::filesystem::path& path) {
    const FileIdentity existing = identityOf(path);
    if (!existing) return;
    if (inputs.empty()) {
      for (const auto& input : scene.files({frames.front()})) inputs.insert(identityOf(input));
    }
    if (!inputs.contains(existing)) return;
    throw InputError(
        fmt::format("{}: the scene reads '{}', which would be lost; choose another name", flag, path.string()));
  };
  for (const int frame : frames) check("-o", output.pathOf(frame));
  if (arguments.stats) check("--stats", *arguments.stats);
}

void render(const RenderArguments& arguments, const OutputName& output, const SceneFile& scene,
            Clock::time_point start) {
  Sequence sequence;
  sequence.start = start;
  sequence.frames = arguments.frame ? std::vector{*arguments.frame} : chooseFrames(arguments.frames, scene, output);
  refuseToReplaceInputs(arguments, output, scene, sequence.frames);

  const FrameFiles files(scene, output);
  std::optional<Movie> movie;
  if (output.isMovie()) {
    const ImageSettings image = scene.at(sequence.frames.front()).image;
    output.checkHolds(image);
    if (sequence.frames.size() == 1 && !arguments.frame && !arguments.frames) {
      printMessage(describeWarning({arguments.scene.path, 0, 0, ""},
                                   "the movie has one frame; add a range, such as animation: {frames: [1, 48]}"));
    }
    movie.emplace(output.path(), image.dataWindow(), scene.framesPerSecond());
    sequence.makeWriter = [&](const Scene&) { return movie->makeFrameWriter(); };
    sequence.finishInOrder = true;
  } else {
    sequence.makeWriter = [&](const Scene& frame) { return files.makeWriter(frame); };
    if (arguments.resume) sequence.frames = framesLeft(files, sequence.frames, arguments);
  }

  std::optional<StatsFile> stats;
  if (arguments.stats) stats.emplace(*arguments.stats);
  const std::filesystem::path subject = sequence.frames.size() == 1 ? output.pathOf(sequence.frames[0]) : output.path();
  Progress progress(subject.string(), sequence.frames.size(), arguments.scene.quiet || sequence.frames.empty());
  bool hasWarned = false;
  sequence.onFrame = [&](const FrameReport& report) {
    if (!hasWarned) warnOfFrames(arguments.scene, {&report.frame, 1}, report.stats.warning);
    hasWarned = hasWarned || report.stats.warning;
    if (stats) stats->add(report);
    progress.frameDone(report.frame, output.pathOf(report.frame).string() + ", " + formatDuration(report.totalSeconds));
  };

  renderSequence(sequence, scene, keepUntilExit(std::make_unique<Renderer>()), progress);
  if (movie) movie->finish();
  if (stats) stats->finish();
  progress.finish();
}

}  // namespace

void runRender(const RenderArguments& arguments) {
  const OutputName output(arguments.output);
  if (output.isMovie() && arguments.resume) {
    throw InputError("--resume: a movie is made in one go; to be able to resume, render .png or .exr frames");
  }
  if (arguments.stats && !lowerCase(*arguments.stats).ends_with(".json")) {
    throw InputError(fmt::format("--stats: '{}' must end in .json", *arguments.stats));
  }
  chooseSimd(arguments.scene.simd);
  NewFolders folders;
  folders.watchWayTo(output.path());
  if (arguments.stats) folders.watchWayTo(*arguments.stats);
  const Clock::time_point start = Clock::now();
  runOnScene(arguments.scene, optionsOf(arguments.scene),
             [&](const SceneFile& scene) { render(arguments, output, scene, start); });
}

}  // namespace olema
