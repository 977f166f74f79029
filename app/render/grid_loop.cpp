#include "app/render/grid_loop.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <cmath>

#include "app/render/regions.h"

namespace olema {
namespace {

/// A wave's grids cannot hide one another, so it is only as long as keeps its threads busy.
constexpr int kGridsPerThread = 8, kMaxWave = 128;
constexpr int kTilesPerThread = 4, kSmallestTile = 16;

size_t waveSize(int threads) { return threads > 1 ? std::min(threads * kGridsPerThread, kMaxWave) : 1; }

bool mayShow(const DrawingSteps& steps, Grid& grid) {
  return !steps.isHidden(grid.bound) && (!steps.trim || steps.trim(grid));
}

/// Isolated, or a thread that waits here might take on a whole other region first.
template <class Body>
void forEachIsolated(size_t count, const Body& body) {
  tbb::this_task_arena::isolate([&] { tbb::parallel_for(size_t{0}, count, body); });
}

template <class Work>
void timed(WorkStats& workStats, Stage stage, const Work& work) {
  StageClock own(workStats.seconds);
  work();
  own.charge(stage);
}

}  // namespace

WorkStats& WorkStats::operator+=(const WorkStats& other) {
  counters += other.counters;
  for (size_t stage = 0; stage < seconds.size(); ++stage) seconds[stage] += other.seconds[stage];
  return *this;
}

void GridLoop::run(const DrawingSteps& steps, const ThreadsToUse& threadsToUse) {
  timed(workStats_, Stage::kSplit, [&] { frame_.startSplitting(splitter_, steps.samples.pixels(), steps.isHidden); });
  drawWhatIsSplit(steps, threadsToUse);
}

void GridLoop::runFirst(const DrawingSteps& steps, bool keepsColors, const ThreadsToUse& threadsToUse) {
  timed(workStats_, Stage::kSplit, [&] { frame_.startSplitting(splitter_, steps.samples.pixels(), steps.isHidden); });
  splitter_.remember();
  kept_.clear();
  keepsGrids_ = keepsColors;
  drawWhatIsSplit(steps, threadsToUse);
  keepsGrids_ = false;
}

void GridLoop::runAgain(const DrawingSteps& steps, const ThreadsToUse& threadsToUse) {
  drawKept(steps, threadsToUse);
  timed(workStats_, Stage::kSplit, [&] { splitter_.resume(steps.isHidden); });
  drawWhatIsSplit(steps, threadsToUse);
}

WorkStats GridLoop::workStats() const {
  WorkStats sum = workStats_;
  for (const auto& each : slots_) sum += each->workStats;
  return sum;
}

GridSlot& GridLoop::slot(size_t index) {
  if (index == slots_.size()) slots_.push_back(std::make_unique_for_overwrite<GridSlot>());
  return *slots_[index];
}

void GridLoop::drawKept(const DrawingSteps& steps, const ThreadsToUse& threadsToUse) {
  StageClock clock(workStats_.seconds);
  std::vector<const Grid*> wave;
  for (auto next = kept_.all().begin(), end = kept_.all().end(); next != end; wave.clear()) {
    const int threads = threadsToUse();
    for (; next != end && wave.size() < waveSize(threads); ++next) {
      if (mayShow(steps, **next)) wave.push_back(next->get());
    }
    clock.charge(Stage::kRasterize);
    drawInTiles(steps, wave, threads);
    clock.restart();
  }
}

void GridLoop::drawWhatIsSplit(const DrawingSteps& steps, const ThreadsToUse& threadsToUse) {
  StageClock clock(workStats_.seconds);
  for (bool more = true; more;) {
    const int threads = threadsToUse();
    more = threads > 1 ? drawWave(steps, threads, clock) : drawOneGrid(steps, clock);
  }
}

/// With a region to each thread, each grid is drawn while it is in the cache, and hides what it can of the next.
bool GridLoop::drawOneGrid(const DrawingSteps& steps, StageClock& clock) {
  GridSlot& only = slot(0);
  const bool found = splitter_.next(only.batch);
  clock.charge(Stage::kSplit);
  if (!found) return false;
  dice(only);
  const bool shows = mayShow(steps, *only.grid);
  clock.charge(Stage::kDice);
  if (shows) {
    steps.shade(only);
    clock.charge(Stage::kShade);
    if (steps.prepareToRasterize(only))
      steps.rasterizer.draw(*only.grid, {steps.samples, steps.samples.pixels()}, workStats_.counters);
    clock.charge(Stage::kRasterize);
  }
  retire(only, shows);
  return true;
}

/// With threads to spare, they share a wave of grids, and then the tiles that those are drawn in.
bool GridLoop::drawWave(const DrawingSteps& steps, int threads, StageClock& clock) {
  size_t count = 0;
  while (count < waveSize(threads) && splitter_.next(slot(count).batch)) ++count;
  clock.charge(Stage::kSplit);
  if (count == 0) return false;

  forEachIsolated(count, [&](size_t i) { timed(slots_[i]->workStats, Stage::kDice, [&] { dice(*slots_[i]); }); });
  std::vector<GridSlot*> shown;
  for (const auto& each : std::span(slots_).first(count)) {
    mayShow(steps, *each->grid) ? shown.push_back(each.get()) : retire(*each, false);
  }
  forEachIsolated(shown.size(),
                  [&](size_t i) { timed(shown[i]->workStats, Stage::kShade, [&] { steps.shade(*shown[i]); }); });
  std::vector<const Grid*> opaque;
  timed(workStats_, Stage::kRasterize, [&] {
    for (GridSlot* each : shown) {
      if (steps.prepareToRasterize(*each)) opaque.push_back(each->grid.get());
    }
  });
  drawInTiles(steps, opaque, threads);
  for (GridSlot* each : shown) retire(*each, true);
  clock.restart();
  return true;
}

void GridLoop::drawInTiles(const DrawingSteps& steps, std::span<const Grid* const> grids, int threads) {
  if (grids.empty()) return;
  if (threads <= 1) {
    return timed(workStats_, Stage::kRasterize, [&] {
      for (const Grid* grid : grids) {
        steps.rasterizer.draw(*grid, {steps.samples, steps.samples.pixels()}, workStats_.counters);
      }
    });
  }
  Imath::Box2i touched;
  for (const Grid* grid : grids) {
    const Rect pixels = grid->bound.pixels.clippedTo(steps.samples.pixels());
    touched.extendBy({{pixels.x0, pixels.y0}, {pixels.x1, pixels.y1}});
  }
  const Rect all{touched.min.x, touched.min.y, touched.max.x, touched.max.y};
  const int side = std::max(int(std::sqrt(all.area() / (threads * kTilesPerThread))) + 1, kSmallestTile);
  const std::vector<Rect> tiles = cutEvenly(all, side, side);
  std::vector<WorkStats> perTask(tiles.size());
  forEachIsolated(tiles.size(), [&](size_t i) {
    WorkStats own;
    timed(own, Stage::kRasterize, [&] {
      for (const Grid* grid : grids) steps.rasterizer.draw(*grid, {steps.samples, tiles[i]}, own.counters);
    });
    perTask[i] = own;
  });
  for (const WorkStats& each : perTask) workStats_ += each;
}

void GridLoop::dice(GridSlot& slot) const {
  slot.instance = frame_.instances()[slot.batch.instance];
  slot.dicer.dice(*slot.instance, slot.batch.patches, *slot.grid);
  ++slot.workStats.counters.grids;
  slot.workStats.counters.micropolygons += slot.grid->quadCount;
}

/// Leaves a second run, if one is to come, the grid or else its patches.
void GridLoop::retire(GridSlot& slot, bool shaded) {
  if (keepsGrids_ && shaded && slot.opaque && kept_.take(slot.grid)) return;
  splitter_.putBack(slot.batch, slot.grid->bound);
}

}  // namespace olema
