// The image files of a sequence: making them, and telling which are still to be made.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "app/image/write/frame_writer.h"
#include "app/library/output_name.h"
#include "app/scene/scene_file.h"

namespace olema {

/// What a frame's file says of the program and the scene that made it.
std::string fileFingerprint(const SceneFile& scene, int frame);

struct FrameSurvey {
  std::vector<int> unfinished;  ///< In order.
  int missing = 0;
  int cutShort = 0;
  int stale = 0;  ///< Whole, but from another scene, asset, setting or build of the program.
  int current = 0;
};

/// For EXR and PNG. It refers to `scene` and `output`, and may be used from several threads.
class FrameFiles {
 public:
  FrameFiles(const SceneFile& scene, const OutputName& output) : scene_(scene), output_(output) {}

  [[nodiscard]] std::unique_ptr<FrameWriter> makeWriter(const Scene& frame) const;

  /// With `keepStale`, a stale frame is counted as such, but as finished too.
  [[nodiscard]] FrameSurvey survey(const std::vector<int>& frames, bool keepStale = false) const {
    return survey({this, 1}, frames, keepStale);
  }
  /// The same, by the worst of each frame's files.
  static FrameSurvey survey(std::span<const FrameFiles> all, const std::vector<int>& frames, bool keepStale);

 private:
  /// From the worst to the best.
  enum class State { kMissing, kCutShort, kStale, kCurrent };

  [[nodiscard]] State stateOf(int frame) const;

  const SceneFile& scene_;
  const OutputName& output_;
};

}  // namespace olema
