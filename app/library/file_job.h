// Renders frames to image files or to a movie.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "app/library/frame_files.h"
#include "app/library/sequence.h"

namespace olema {

struct FileJob {
  /// Throws InputError for settings that contradict each other. A front end can ask before it loads a scene.
  void validate() const;

  std::vector<OutputName> outputs;  ///< One or more. Passes and deep pixels go to the EXRs.
  std::vector<int> frames{};        ///< In order.
  bool resume = false;              ///< Keeps the frames that are whole and up to date.
  bool keepStale = false;           ///< With `resume`, keeps any whole frame.
  std::optional<std::filesystem::path> stats = std::nullopt, annotations = std::nullopt;
  /// When the scene began to load, which counts as part of the first frame.
  Clock::time_point start = Clock::now();

  // Each may be empty. The last two are as in Sequence.
  /// Told which frames are to be rendered, and under `resume` why.
  std::function<void(const FrameSurvey&)> onStart = nullptr;
  std::function<void(double)> onProgress = nullptr;
  std::function<void(const FrameReport&)> onFrame = nullptr;
};

/// Throws InputError if a file of the job is one that the scene reads.
void refuseToReplaceInputs(const FileJob& job, const SceneFile& scene);

/// Uses the calling TBB arena.
void runFileJob(const FileJob& job, const SceneFile& scene, Renderer& renderer);

}  // namespace olema
