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

/// Isolated, or a thread that waits here might take on a whole other region first.
template <class Body>
void inParallel(size_t count, const Body& body) {
  tbb::this_task_arena::isolate([&] { tbb::parallel_for(size_t{0}, count, body); });
}

template <class Work>
void timed(Tally& tally, Stage stage, const Work& work) {
  StageClock own(tally.seconds);
  work();
  own.charge(stage);
}

}  // namespace

Tally& Tally::operator+=(const Tally& other) {
  counters += other.counters;
  for (size_t stage = 0; stage < seconds.size(); ++stage) seconds[stage] += other.seconds[stage];
  return *this;
}

void GridLoop::run(const DrawingSteps& steps, const ThreadsToUse& threadsToUse) {
  StageClock clock(tally_.seconds);
  frame_.startSplitting(splitter_, steps.samples.pixels(), steps.isHidden);
  for (bool more = true; more;) {
    const int threads = threadsToUse();
    more = threads > 1 ? drawWave(steps, threads, clock) : drawOneGrid(steps, clock);
  }
}

Tally GridLoop::tally() const {
  Tally sum = tally_;
  for (const auto& each : slots_) sum += each->tally;
  return sum;
}

GridSlot& GridLoop::slot(int index) {
  if (index == int(slots_.size())) slots_.push_back(std::make_unique_for_overwrite<GridSlot>());
  return *slots_[index];
}

/// With a region to each thread, each grid is drawn while it is in the cache, and hides what it can of the next.
bool GridLoop::drawOneGrid(const DrawingSteps& steps, StageClock& clock) {
  GridSlot& only = slot(0);
  const bool found = splitter_.next(only.batch);
  clock.charge(Stage::kSplit);
  if (!found) return false;
  dice(only);
  const bool hidden = steps.isHidden(only.grid.bound);
  clock.charge(Stage::kDice);
  if (hidden) return true;
  steps.paint(only);
  clock.charge(Stage::kShade);
  if (steps.admit(only)) steps.rasterizer.draw(only.grid, {steps.samples, steps.samples.pixels()}, tally_.counters);
  clock.charge(Stage::kRasterize);
  return true;
}

/// With threads to spare, they share a wave of grids, and then the tiles that those are drawn in.
bool GridLoop::drawWave(const DrawingSteps& steps, int threads, StageClock& clock) {
  std::vector<GridSlot*> wave;
  while (int(wave.size()) < std::min(threads * kGridsPerThread, kMaxWave) &&
         splitter_.next(slot(int(wave.size())).batch)) {
    wave.push_back(slots_[wave.size()].get());
  }
  clock.charge(Stage::kSplit);
  if (wave.empty()) return false;

  inParallel(wave.size(), [&](size_t i) { timed(wave[i]->tally, Stage::kDice, [&] { dice(*wave[i]); }); });
  std::erase_if(wave, [&](const GridSlot* each) { return steps.isHidden(each->grid.bound); });
  inParallel(wave.size(), [&](size_t i) { timed(wave[i]->tally, Stage::kShade, [&] { steps.paint(*wave[i]); }); });
  timed(tally_, Stage::kRasterize, [&] { std::erase_if(wave, [&](GridSlot* each) { return !steps.admit(*each); }); });
  if (!wave.empty()) drawInTiles(steps, wave, threads);
  clock.restart();
  return true;
}

void GridLoop::drawInTiles(const DrawingSteps& steps, std::span<GridSlot* const> slots, int threads) {
  Imath::Box2i touched;
  for (const GridSlot* each : slots) {
    const Rect pixels = each->grid.bound.pixels.clippedTo(steps.samples.pixels());
    touched.extendBy({{pixels.x0, pixels.y0}, {pixels.x1, pixels.y1}});
  }
  const Rect all{touched.min.x, touched.min.y, touched.max.x, touched.max.y};
  const int side = std::max(int(std::sqrt(all.area() / (threads * kTilesPerThread))) + 1, kSmallestTile);
  const std::vector<Rect> tiles = cutEvenly(all, side, side);
  std::vector<Tally> tallies(tiles.size());
  inParallel(tiles.size(), [&](size_t i) {
    Tally own;
    timed(own, Stage::kRasterize, [&] {
      for (const GridSlot* each : slots) steps.rasterizer.draw(each->grid, {steps.samples, tiles[i]}, own.counters);
    });
    tallies[i] = own;
  });
  for (const Tally& each : tallies) tally_ += each;
}

void GridLoop::dice(GridSlot& slot) const {
  slot.instance = frame_.instances()[slot.batch.instance];
  slot.dicer.dice(*slot.instance, slot.batch.patches, slot.grid);
  ++slot.tally.counters.grids;
  slot.tally.counters.micropolygons += slot.grid.quadCount;
}

}  // namespace olema
