// Reads a context's sequences eight points at a time, which takes little longer than one does.
#pragma once

#include "shade/trace/ray_lanes.h"
#include "shade/trace/trace_context.h"

namespace olema {

/// For one thread.
class SequenceReader {
 public:
  SequenceReader(const TraceContext& context, SequenceUse use) : context_(context), use_(use) {}

  /// As `context.sequence(use, round)[index]`.
  [[nodiscard]] SquarePoint at(uint32_t round, uint32_t index) {
    const uint32_t lane = index % kRayLanes;
    if (index - lane != first_ || round != round_) read(round, index - lane);
    return {squares_[int(lane)], discs_[int(lane)]};
  }

 private:
  void read(uint32_t round, uint32_t first);

  const TraceContext& context_;
  SequenceUse use_;
  std::optional<SobolSequence> sequence_;
  uint32_t round_ = 0, first_ = 1;  ///< No eight start at 1.
  Lanes<Vec2f> squares_, discs_;
};

}  // namespace olema
