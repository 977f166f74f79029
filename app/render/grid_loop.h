// Splits and dices what may show in a buffer, and takes each grid through the steps that draw it.
#pragma once

#include <functional>
#include <vector>

#include "app/render/prepared_frame.h"
#include "app/render/stage_clock.h"
#include "tessellate/dicer.h"

namespace olema {

/// What some threads have done.
struct Tally {
  Tally& operator+=(const Tally& other);

  Counters counters;
  StageSeconds seconds{};
};

/// How many threads a region should keep busy just now. May throw, to stop the render.
using ThreadsToUse = std::function<int()>;

/// A grid on its way through the pipeline.
struct GridSlot {
  const Instance* instance = nullptr;
  Batch batch;
  Dicer dicer;
  Grid grid;
  const SurfacePoints* points = nullptr;  ///< Once it is painted.
  Receivers receivers;
  bool opaque = true;
  Tally tally;
};

struct DrawingSteps {
  const Rasterizer& rasterizer;
  SampleBuffer& samples;
  Splitter::IsHidden isHidden;
  /// May run for several grids at once.
  std::function<void(GridSlot&)> paint;
  /// Then, for one at a time. Returns whether the grid is to be drawn as opaque; if not, it has been dealt with.
  std::function<bool(GridSlot&)> admit;
};

/// Scratch memory for one region at a time.
class GridLoop {
 public:
  explicit GridLoop(const PreparedFrame& frame) : frame_(frame) {}

  void run(const DrawingSteps& steps, const ThreadsToUse& threadsToUse);
  [[nodiscard]] Tally tally() const;

 private:
  GridSlot& slot(int index);
  bool drawOneGrid(const DrawingSteps& steps, StageClock& clock);
  bool drawWave(const DrawingSteps& steps, int threads, StageClock& clock);
  void drawInTiles(const DrawingSteps& steps, std::span<GridSlot* const> slots, int threads);
  void dice(GridSlot& slot) const;

  const PreparedFrame& frame_;
  Splitter splitter_;
  std::vector<std::unique_ptr<GridSlot>> slots_;
  Tally tally_;
};

}  // namespace olema
