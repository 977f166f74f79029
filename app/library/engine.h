// The one way in: opens a scene from a file or from memory, checks it, and renders its frames to files or to memory.
// Nothing here prints, exits, handles a signal or changes a setting of the process.
#pragma once

#include <functional>
#include <memory>

#include "app/library/file_job.h"
#include "app/library/frame_image.h"
#include "app/library/scene_check.h"
#include "app/library/thread_count.h"
#include "core/simd/simd_target.h"

namespace olema {

/// Owns a TBB arena, and what one frame can reuse of another. Its members may be called from several threads at once.
/// Bad input throws InputError, with the file and line where they are known.
class Engine {
 public:
  /// In place of a number of threads: the engine works in whichever arena calls it.
  static constexpr int kCallersThreads = 0;

  /// It gets more threads than there are cores only if the program has raised TBB's process-wide limit.
  explicit Engine(int threads = defaultThreadCount(), RenderTuning tuning = {});
  ~Engine();

  /// Reads the scene and its models. The engine supplies `options.rasterizerNames`.
  std::unique_ptr<SceneFile> open(const SceneSource& source, SceneOptions options = {});
  /// Gathers the mistakes that `open` and `render` would throw one at a time.
  CheckReport check(const SceneSource& source, SceneOptions options = {}, const CheckRequest& request = {});
  /// Does all that comes before a frame's first pixel, and so throws and warns as rendering it would.
  Scene rehearse(const SceneFile& scene, int frame);

  void render(const SceneFile& scene, const FileJob& job);
  FrameImage render(const SceneFile& scene, int frame, const RenderControl& control = {});
  FrameImage render(const SceneFile& scene, const Scene& frame, const RenderControl& control = {});
  /// For a frame that the caller has made or changed.
  FrameStats render(const Scene& frame, ImageSink& sink, const RenderControl& control = {});

  /// A frame's entry in the JSON of `--annotations`. `sharp` is from `scene.sharpAt`.
  std::string annotate(const SceneFile& scene, const Scene& sharp, const RenderControl& control = {});
  /// For each of `frames`, where it shows what `frame` does at each of `pixels`, which count from the top left corner.
  std::vector<std::vector<TrackedPoint>> track(const SceneFile& scene, int frame, std::span<const Vec2f> pixels,
                                               std::span<const int> frames, const RenderControl& control = {});

  /// Runs the caller's own parallel work on the engine's threads.
  void run(const std::function<void()>& work);
  /// The same for work on a scene, whose mistakes are given their file and line.
  void run(const SceneFile& scene, const std::function<void()>& work);

 private:
  struct Arena;
  std::unique_ptr<Arena> arena_;  ///< Null under kCallersThreads.
  Renderer renderer_;
};

}  // namespace olema
