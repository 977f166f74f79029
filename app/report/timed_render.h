// What it costs to render a frame.
#pragma once

#include <optional>
#include <vector>

#include "app/library/engine.h"
#include "app/report/picture.h"

namespace olema {

/// A frame, and the way to render it.
struct Trial {
  Scene scene;
  bool accumulates;  ///< As a Mode has it.
};

struct TimedRender {
  Picture picture;
  FrameStats stats;
  double seconds;  ///< From a loaded scene to pixels in memory.
  /// The most that the process grew by; none if the system cannot tell.
  std::optional<int64_t> memoryBytes;
};

/// Each trial's quickest run. They take turns, so that a busy spell of the machine falls on all alike.
std::vector<TimedRender> renderInTurn(const std::vector<Trial>& trials, int runs);

}  // namespace olema
