#include "app/library/frame_files.h"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "app/file/hash.h"
#include "app/image/write/exr_file.h"
#include "app/image/write/exr_fingerprint.h"
#include "app/image/write/png_file.h"
#include "app/library/build_id.h"

namespace olema {

std::string fileFingerprint(const SceneFile& scene, int frame) {
  const Hash hash = Hash::of(scene.fingerprint(frame).append(buildId()));
  return fmt::format("olema {} {}", OLEMA_VERSION, hash.hexadecimal());
}

std::unique_ptr<FrameWriter> FrameFiles::makeWriter(const Scene& frame) const {
  const auto make = output_.format() == OutputName::Format::kExr ? makeExrWriter : makePngWriter;
  return make(output_.pathOf(frame.frame), frame, fileFingerprint(scene_, frame.frame));
}

FrameSurvey FrameFiles::survey(std::span<const FrameFiles> all, const std::vector<int>& frames, bool keepStale) {
  std::vector<State> states(frames.size(), State::kCurrent);
  tbb::parallel_for(size_t(0), frames.size(), [&](size_t i) {
    // A thread that is loading an asset must not take up another frame, which would wait for that asset.
    tbb::this_task_arena::isolate([&] {
      for (const FrameFiles& files : all) states[i] = std::min(states[i], files.stateOf(frames[i]));
    });
  });

  FrameSurvey survey;
  for (size_t i = 0; i < frames.size(); ++i) {
    switch (states[i]) {
      case State::kMissing: ++survey.missing; break;
      case State::kCutShort: ++survey.cutShort; break;
      case State::kStale: ++survey.stale; break;
      case State::kCurrent: ++survey.current; break;
    }
    const bool finished = states[i] == State::kCurrent || (keepStale && states[i] == State::kStale);
    if (!finished) survey.unfinished.push_back(frames[i]);
  }
  return survey;
}

FrameFiles::State FrameFiles::stateOf(int frame) const {
  const std::filesystem::path path = output_.pathOf(frame);
  if (std::error_code error; !std::filesystem::is_regular_file(path, error)) return State::kMissing;
  const auto read = output_.format() == OutputName::Format::kExr ? readExrFingerprint : readPngFingerprint;
  const std::optional<std::string> found = read(path);
  if (!found) return State::kCutShort;
  return *found == fileFingerprint(scene_, frame) ? State::kCurrent : State::kStale;
}

}  // namespace olema
