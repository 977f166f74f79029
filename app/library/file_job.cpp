#include "app/library/file_job.h"

#include <fmt/format.h>

#include <set>

#include "app/file/text.h"
#include "app/library/annotations.h"
#include "app/library/frame_list.h"
#include "app/library/input_guard.h"
#include "app/library/new_folders.h"
#include "app/library/outputs.h"
#include "app/library/stats_file.h"

namespace olema {

namespace {

void checkJsonName(std::string_view flag, const std::optional<std::filesystem::path>& path) {
  if (path && !lowerCase(path->string()).ends_with(".json")) {
    throw InputError(fmt::format("{}: '{}' must end in .json", flag, path->string()));
  }
}

/// Of all the job's frames, whether or not they had to be rendered.
void writeAnnotations(const FileJob& job, const SceneFile& scene, Renderer& renderer, AtomicFile& file) {
  file.write("{\"frames\": [");
  for (const int& frame : job.frames) {
    file.write((&frame == job.frames.data() ? "\n" : ",\n") + annotate(scene, scene.sharpAt(frame), renderer));
  }
  file.write("\n]}\n");
  file.commit();
}

}  // namespace

void FileJob::validate() const {
  checkJsonName("--stats", stats);
  checkJsonName("--annotations", annotations);
  std::set<std::filesystem::path> named;
  const auto claim = [&](std::string_view flag, const std::filesystem::path& path) {
    if (!named.insert(std::filesystem::absolute(path).lexically_normal()).second) {
      throw InputError(fmt::format("{}: '{}' is named twice", flag, path.string()));
    }
  };
  if (stats) claim("--stats", *stats);
  if (annotations) claim("--annotations", *annotations);
  for (const OutputName& output : outputs) {
    claim("-o", output.path());
    if (output.isMovie() && resume) {
      throw InputError("--resume: a movie is made in one go; to be able to resume, render .png or .exr frames");
    }
    if (frames.size() > 1 && !output.holdsManyFrames()) {
      throw InputError(fmt::format("-o: '{}' names one file for {} frames; put #### in it for the frame's number",
                                   output.path().string(), frames.size()));
    }
  }
}

void refuseToReplaceInputs(const FileJob& job, const SceneFile& scene) {
  InputGuard guard(scene, job.frames);
  for (const OutputName& output : job.outputs) {
    for (const int frame : job.frames) guard.check("-o", output.pathOf(frame));
  }
  if (job.stats) guard.check("--stats", *job.stats);
  if (job.annotations) guard.check("--annotations", *job.annotations);
}

void runFileJob(const FileJob& job, const SceneFile& scene, Renderer& renderer) {
  job.validate();
  if (job.frames.empty()) return;
  refuseToReplaceInputs(job, scene);
  NewFolders folders;
  for (const OutputName& output : job.outputs) folders.watchWayTo(output.path());
  if (job.stats) folders.watchWayTo(*job.stats);
  if (job.annotations) folders.watchWayTo(*job.annotations);

  Outputs outputs(scene, job.outputs);
  const FrameSurvey survey = job.resume ? outputs.survey(job.frames, job.keepStale) : FrameSurvey{job.frames};
  Sequence sequence;
  sequence.frames = survey.unfinished;
  sequence.start = job.start;
  sequence.onProgress = job.onProgress;
  sequence.makeWriter = [&](const Scene& frame) { return outputs.makeWriter(frame); };
  sequence.finishInOrder = outputs.hasMovie();

  // Begun now, so that a name that cannot be written fails before the frames are rendered.
  std::optional<AtomicFile> annotations;
  if (job.annotations) annotations.emplace(*job.annotations);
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
  outputs.finish();
  if (annotations) writeAnnotations(job, scene, renderer, *annotations);
  if (stats) stats->finish();
}

}  // namespace olema
