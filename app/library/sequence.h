// Renders a list of frames, overlapping them so that no core idles while one is loaded or written.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "app/image/write/frame_writer.h"
#include "app/library/clock.h"
#include "app/render/renderer.h"
#include "app/scene/scene_file.h"

namespace olema {

/// Times are by the clock, so those of frames that overlap add up to more than the job took.
struct FrameReport {
  int frame = 0;
  std::string rasterizer;
  int threads = 1;
  double totalSeconds = 0;
  double loadSeconds = 0;
  FrameStats stats;
};

struct Sequence {
  std::vector<int> frames;
  /// When the scene began to load, which counts as part of the first frame.
  Clock::time_point start = Clock::now();
  /// Called from several threads at once.
  std::function<std::unique_ptr<FrameWriter>(const Scene&)> makeWriter;
  /// Otherwise each writer is finished as soon as it can be, so that an interruption loses the least.
  bool finishInOrder = false;
  /// Given each further fraction of a frame's work, from any thread. Each frame's fractions come to 1. May be empty.
  std::function<void(double)> onProgress;
  /// Called for one frame at a time, in order, once it is finished, on a thread that does not render.
  std::function<void(const FrameReport&)> onFrame;
};

/// How many frames of this size to have rendering together. As many again, and one more, may be waiting for the disk.
int framesAtOnce(const ImageSettings& image, int threads);

/// Uses the calling TBB arena. If a frame fails, those before it are finished and its exception is thrown.
void renderSequence(const Sequence& sequence, const SceneFile& scene, Renderer& renderer);

}  // namespace olema
