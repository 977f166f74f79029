#include "app/render/grid_loop.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <cmath>

#include "app/render/regions.h"

namespace olema {
namespace {

/// A wave's grids cannot hide one another, so a wave is just large enough to keep its threads busy.
constexpr int kGridsPerThread = 8, kMaxWave = 128;
constexpr int kTilesPerThread = 4, kSmallestTile = 16;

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

size_t GridLoop::waveSize(int threads) { return threads > 1 ? std::min(threads * kGridsPerThread, kMaxWave) : 1; }

void GridLoop::run(Splitter& splitter, const DrawingSteps& steps, const ThreadsToUse& threadsToUse) {
  StageClock clock(workStats_.seconds);
  for (bool more = true; more;) {
    const int threads = threadsToUse();
    more = threads > 1 ? drawWave(splitter, steps, threads, clock) : drawOneGrid(splitter, steps, clock);
  }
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

/// On one thread, each grid is drawn while it is in the cache, and can occlude the very next.
bool GridLoop::drawOneGrid(Splitter& splitter, const DrawingSteps& steps, StageClock& clock) {
  GridSlot& only = slot(0);
  const bool found = splitter.next(only.batch);
  clock.charge(Stage::kSplit);
  if (!found) return false;
  dice(only);
  if (steps.watcher != nullptr) {
    workStats_.timeWithin(Stage::kDice, Stage::kPasses, [&] { steps.watcher->see(only.batch, *only.grid); });
  }
  const bool shows = steps.mayShow(*only.grid);
  clock.charge(Stage::kDice);
  if (shows) {
    steps.shade(only);
    clock.charge(Stage::kShade);
    if (steps.prepareToRasterize(only)) {
      steps.rasterizer.draw(*only.grid, {steps.samples, steps.samples.pixels()}, workStats_.counters);
    }
    clock.charge(Stage::kRasterize);
  }
  steps.release(only, shows);
  return true;
}

/// Several threads dice and shade a wave of grids in parallel, and then rasterize it in parallel tiles.
bool GridLoop::drawWave(Splitter& splitter, const DrawingSteps& steps, int threads, StageClock& clock) {
  size_t count = 0;
  while (count < waveSize(threads) && splitter.next(slot(count).batch)) ++count;
  clock.charge(Stage::kSplit);
  if (count == 0) return false;

  forEachIsolated(count, [&](size_t i) { timed(slots_[i]->workStats, Stage::kDice, [&] { dice(*slots_[i]); }); });
  std::vector<GridSlot*> shown;
  for (const auto& each : std::span(slots_).first(count)) {
    if (steps.watcher != nullptr) {
      timed(workStats_, Stage::kPasses, [&] { steps.watcher->see(each->batch, *each->grid); });
    }
    if (steps.mayShow(*each->grid)) {
      shown.push_back(each.get());
    } else {
      steps.release(*each, false);
    }
  }
  forEachIsolated(shown.size(),
                  [&](size_t i) { timed(shown[i]->workStats, Stage::kShade, [&] { steps.shade(*shown[i]); }); });
  std::vector<const Grid*> opaque;
  timed(workStats_, Stage::kRasterize, [&] {
    for (GridSlot* each : shown) {
      if (steps.prepareToRasterize(*each)) opaque.push_back(each->grid.get());
    }
  });
  rasterize(steps, opaque, threads);
  for (GridSlot* each : shown) steps.release(*each, true);
  clock.restart();
  return true;
}

void GridLoop::rasterize(const DrawingSteps& steps, std::span<const Grid* const> grids, int threads) {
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
  slot.visible.reset();
  slot.dicer.dice(*slot.instance, slot.batch.patches, *slot.grid);
  ++slot.workStats.counters.grids;
  slot.workStats.counters.micropolygons += slot.grid->quadCount;
}

}  // namespace olema
