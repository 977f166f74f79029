// The files that one render of a sequence is written to.
#pragma once

#include "app/image/write/movie.h"
#include "app/library/frame_files.h"

namespace olema {

/// It refers to `scene` and `names`.
class Outputs {
 public:
  /// Starts any movie. Throws InputError if no file can hold what the scene asks for.
  Outputs(const SceneFile& scene, std::span<const OutputName> names);

  [[nodiscard]] bool hasMovie() const { return !movies_.empty(); }
  /// A frame is in the worst state of any of its files.
  [[nodiscard]] FrameSurvey survey(const std::vector<int>& frames, bool keepStale) const {
    return FrameFiles::survey(images_, frames, keepStale);
  }
  /// May be called from several threads.
  std::unique_ptr<FrameWriter> makeWriter(const Scene& frame);
  /// After the last frame.
  void finish();

 private:
  std::vector<FrameFiles> images_;
  std::vector<std::unique_ptr<Movie>> movies_;
};

}  // namespace olema
