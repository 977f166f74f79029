// Splits and dices what may show in a buffer, and takes each grid through the steps that draw it.
#pragma once

#include <functional>
#include <vector>

#include "app/render/adaptive/kept_grids.h"
#include "app/render/prepared_frame.h"
#include "app/render/stage_clock.h"
#include "tessellate/dice/dicer.h"

namespace olema {

/// What some threads have done.
struct WorkStats {
  WorkStats& operator+=(const WorkStats& other);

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
  std::unique_ptr<Grid> grid = std::make_unique_for_overwrite<Grid>();
  const SurfacePoints* points = nullptr;  ///< Once it is painted.
  Receivers receivers;
  bool opaque = true;
  WorkStats workStats;
};

struct DrawingSteps {
  const Rasterizer& rasterizer;
  SampleBuffer& samples;
  Splitter::IsHidden isHidden;
  /// May run for several grids at once.
  std::function<void(GridSlot&)> shade;
  /// Then, for one at a time. Returns whether the grid is to be drawn as opaque; if not, it has been dealt with.
  std::function<bool(GridSlot&)> prepareToRasterize;
  /// If not null, takes needless quads out of a grid before it is painted, and returns whether any is left.
  std::function<bool(Grid&)> trim = nullptr;
};

/// Scratch memory for one region at a time.
class GridLoop {
 public:
  explicit GridLoop(const PreparedFrame& frame) : frame_(frame) {}

  void run(const DrawingSteps& steps, const ThreadsToUse& threadsToUse);
  /// The first of two runs over the same pixels. `keepsColors` if the second can draw opaque grids as this paints them.
  void runFirst(const DrawingSteps& steps, bool keepsColors, const ThreadsToUse& threadsToUse);
  /// Draws the grids that the first run kept, and dices only the rest.
  void runAgain(const DrawingSteps& steps, const ThreadsToUse& threadsToUse);
  [[nodiscard]] WorkStats workStats() const;

 private:
  GridSlot& slot(size_t index);
  void drawKept(const DrawingSteps& steps, const ThreadsToUse& threadsToUse);
  void drawWhatIsSplit(const DrawingSteps& steps, const ThreadsToUse& threadsToUse);
  bool drawOneGrid(const DrawingSteps& steps, StageClock& clock);
  bool drawWave(const DrawingSteps& steps, int threads, StageClock& clock);
  void drawInTiles(const DrawingSteps& steps, std::span<const Grid* const> grids, int threads);
  void dice(GridSlot& slot) const;
  void retire(GridSlot& slot, bool shaded);

  const PreparedFrame& frame_;
  Splitter splitter_;
  std::vector<std::unique_ptr<GridSlot>> slots_;
  KeptGrids kept_;
  bool keepsGrids_ = false;
  WorkStats workStats_;
};

}  // namespace olema
