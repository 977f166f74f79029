#include "app/library/file_job.h"

#include <fmt/format.h>

#include "app/file/text.h"
#include "app/image/write/movie.h"
#include "app/library/frame_list.h"
#include "app/library/input_guard.h"
#include "app/library/new_folders.h"
#include "app/library/stats_file.h"

namespace olema {

void FileJob::validate() const {
  if (output.isMovie() && resume) {
    throw InputError("--resume: a movie is made in one go; to be able to resume, render .png or .exr frames");
  }
  if (stats && !lowerCase(stats->string()).ends_with(".json")) {
    throw InputError(fmt::format("--stats: '{}' must end in .json", stats->string()));
  }
  if (frames.size() > 1 && !output.holdsManyFrames()) {
    throw InputError(fmt::format("-o: '{}' names one file for {} frames; put #### in it for the frame's number",
                                 output.path().string(), frames.size()));
  }
}

void refuseToReplaceInputs(const FileJob& job, const SceneFile& scene) {
  InputGuard guard(scene, job.frames);
  for (const int frame : job.frames) guard.check("-o", job.output.pathOf(frame));
  if (job.stats) guard.check("--stats", *job.stats);
}

void runFileJob(const FileJob& job, const SceneFile& scene, Renderer& renderer) {
  job.validate();
  if (job.frames.empty()) return;
  refuseToReplaceInputs(job, scene);
  NewFolders folders;
  folders.watchWayTo(job.output.path());
  if (job.stats) folders.watchWayTo(*job.stats);

  const FrameFiles files(scene, job.output);
  const FrameSurvey survey = job.resume ? files.survey(job.frames, job.keepStale) : FrameSurvey{job.frames};
  Sequence sequence;
  sequence.frames = survey.unfinished;
  sequence.start = job.start;
  sequence.onProgress = job.onProgress;
  std::optional<Movie> movie;
  if (job.output.isMovie()) {
    const ImageSettings image = scene.at(job.frames.front()).image;
    job.output.checkHolds(image);
    movie.emplace(job.output.path(), image, scene.framesPerSecond());
    sequence.makeWriter = [&](const Scene&) { return movie->makeFrameWriter(); };
    sequence.finishInOrder = true;
  } else {
    sequence.makeWriter = [&](const Scene& frame) { return files.makeWriter(frame); };
  }

  std::optional<StatsFile> stats;
  // A job with nothing left to do keeps the statistics of the one that did it.
  if (job.stats && !(sequence.frames.empty() && std::filesystem::exists(*job.stats))) stats.emplace(*job.stats);
  bool hasWarned = false;
  sequence.onFrame = [&](const FrameReport& report) {
    if (report.stats.warning && !std::exchange(hasWarned, true)) {
      warnOfFrames(scene, {&report.frame, 1}, *report.stats.warning);
    }
    if (stats) stats->add(report);
    if (job.onFrame) job.onFrame(report);
  };

  if (job.onStart) job.onStart(survey);
  renderSequence(sequence, scene, renderer);
  if (movie) movie->finish();
  if (stats) stats->finish();
}

}  // namespace olema
