// The REYES loop: split, dice, cull, shade and rasterize, one grid after another.
#pragma once

#include <functional>
#include <vector>

#include "app/render/prepared_frame.h"
#include "app/render/stage_clock.h"
#include "tessellate/dice/dicer.h"

namespace olema {

/// How many threads a region should keep busy just now. May throw, to stop the render.
using ThreadsToUse = std::function<int()>;

using VertexFlags = std::array<bool, Grid::kColumnSize>;

/// A grid on its way through the pipeline.
struct GridSlot {
  const Instance* instance = nullptr;
  Batch batch;
  Dicer dicer;
  std::unique_ptr<Grid> grid = std::make_unique_for_overwrite<Grid>();
  const SurfacePoints* points = nullptr;  ///< Set by shading.
  std::optional<VertexFlags> visible;     ///< The only vertices that need colours, if that is known.
  std::vector<ListedHit> hits;            ///< Scratch memory.
  VertexPaths paths;
  bool opaque = true;
  WorkStats workStats;
};

/// Draws the same grids somewhere else, and so spares splitting and dicing them twice.
class GridWatcher {
 public:
  /// What it does not hide is diced, whatever the samples hold.
  [[nodiscard]] virtual bool hides(const ScreenBound& bound) const = 0;
  /// For one grid at a time. The same one may come again.
  virtual void see(const Batch& batch, const Grid& grid) = 0;

 protected:
  ~GridWatcher() = default;
};

/// What the loop does with each diced grid, in order.
struct DrawingSteps {
  const Rasterizer& rasterizer;
  SampleBuffer& samples;
  /// The culling test. It may also remove quads from the grid.
  std::function<bool(Grid&)> mayShow;
  /// The only step that may run for several grids at once.
  std::function<void(GridSlot&)> shade;
  /// Returns whether the loop is to rasterize the grid as opaque. If not, this step has drawn it.
  std::function<bool(GridSlot&)> prepareToRasterize;
  /// Called for every grid, shaded or culled, before its slot is reused.
  std::function<void(GridSlot&, bool shaded)> release = [](GridSlot&, bool) {};
  GridWatcher* watcher = nullptr;
};

/// Scratch memory for one region at a time.
class GridLoop {
 public:
  explicit GridLoop(const PreparedFrame& frame) : frame_(frame) {}

  /// How many grids this many threads should work on at once.
  static size_t waveSize(int threads);

  /// Draws every batch that `splitter` gives.
  void run(Splitter& splitter, const DrawingSteps& steps, const ThreadsToUse& threadsToUse);
  /// The last step alone, for shaded opaque grids. Several threads each take their own tiles of the samples.
  void rasterize(const DrawingSteps& steps, std::span<const Grid* const> grids, int threads);
  [[nodiscard]] WorkStats workStats() const;

 private:
  GridSlot& slot(size_t index);
  bool drawOneGrid(Splitter& splitter, const DrawingSteps& steps, StageClock& clock);
  bool drawWave(Splitter& splitter, const DrawingSteps& steps, int threads, StageClock& clock);
  void dice(GridSlot& slot) const;

  const PreparedFrame& frame_;
  std::vector<std::unique_ptr<GridSlot>> slots_;
  WorkStats workStats_;
};

}  // namespace olema
