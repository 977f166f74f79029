#include "app/render/region_renderer.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <cmath>

#include "app/render/regions.h"

namespace olema {
namespace {

/// A wave's grids cannot hide one another, so it is only as long as keeps its threads busy.
constexpr int kGridsPerThread = 8, kMaxWave = 128;
constexpr int kTilesPerThread = 4, kSmallestTile = 16;

}  // namespace

Tally& Tally::operator+=(const Tally& other) {
  counters += other.counters;
  for (size_t stage = 0; stage < seconds.size(); ++stage) seconds[stage] += other.seconds[stage];
  return *this;
}

RegionRenderer::RegionRenderer(const PreparedFrame& frame, int maxWidth, int maxHeight)
    : frame_(frame),
      samples_(maxWidth + 2 * frame.filter().margin(), maxHeight + 2 * frame.filter().margin(),
               frame.setup().pattern.samplesPerPixel(), frame.setup().projection.farClip()) {}

void RegionRenderer::render(const Rect& region, ImageSink& sink, const ThreadsToUse& threadsToUse) {
  StageClock clock(tally_.seconds);
  samples_.moveTo(region.grown(frame_.filter().margin()));
  occlusion_.reset(samples_);
  startSplitting();
  for (bool more = true; more;) {
    const int threads = threadsToUse();
    more = threads > 1 ? drawWave(threads, clock) : drawOneGrid(clock);
  }

  pixels_.resize(region.area());
  frame_.filter().resolve(samples_, pixels_);
  clock.charge(Stage::kFilter);
  sink.write(region, pixels_);
  clock.charge(Stage::kWrite);
}

Tally RegionRenderer::tally() const {
  Tally sum = tally_;
  for (const auto& each : slots_) sum += each->tally;
  return sum;
}

void RegionRenderer::startSplitting() {
  splitter_.start(frame_.instances(), [this](const ScreenBound& bound) { return isHidden(bound); });
  for (int i = 0; i < int(frame_.bounds().size()); ++i) {
    if (!frame_.bounds()[i].pixels.clippedTo(samples_.pixels()).empty()) splitter_.add(i, frame_.bounds()[i]);
  }
}

bool RegionRenderer::isHidden(const ScreenBound& bound) {
  return frame_.setup().cullHidden ? occlusion_.hides(bound) : bound.pixels.clippedTo(samples_.pixels()).empty();
}

RegionRenderer::Slot& RegionRenderer::slot(int index) {
  if (index == int(slots_.size())) slots_.push_back(std::make_unique_for_overwrite<Slot>());
  return *slots_[index];
}

/// With a region to each thread, each grid is drawn while it is in the cache, and hides what it can of the next.
bool RegionRenderer::drawOneGrid(StageClock& clock) {
  Slot& only = slot(0);
  const bool found = splitter_.next(only.batch);
  clock.charge(Stage::kSplit);
  if (!found) return false;
  dice(only);
  const bool hidden = isHidden(only.grid.bound);
  clock.charge(Stage::kDice);
  if (hidden) return true;
  shade(only);
  clock.charge(Stage::kShade);
  frame_.rasterizer().draw(only.grid, {samples_, samples_.pixels()}, tally_.counters);
  clock.charge(Stage::kRasterize);
  return true;
}

/// With threads to spare, they share a wave of grids, and then the tiles that those are drawn in.
bool RegionRenderer::drawWave(int threads, StageClock& clock) {
  int count = 0;
  while (count < std::min(threads * kGridsPerThread, kMaxWave) && splitter_.next(slot(count).batch)) ++count;
  clock.charge(Stage::kSplit);
  if (count == 0) return false;

  const auto inParallel = [](int end, const auto& body) {
    // Isolated, or a thread that waits here might take on a whole other region first.
    tbb::this_task_arena::isolate([&] { tbb::parallel_for(0, end, body); });
  };
  const auto timed = [](Tally& tally, Stage stage, const auto& work) {
    StageClock own(tally.seconds);
    work();
    own.charge(stage);
  };
  inParallel(count, [&](int i) { timed(slots_[i]->tally, Stage::kDice, [&] { dice(*slots_[i]); }); });

  std::vector<Slot*> visible;
  Imath::Box2i touched;
  for (int i = 0; i < count; ++i) {
    if (isHidden(slots_[i]->grid.bound)) continue;
    visible.push_back(slots_[i].get());
    const Rect pixels = slots_[i]->grid.bound.pixels.clippedTo(samples_.pixels());
    touched.extendBy({{pixels.x0, pixels.y0}, {pixels.x1, pixels.y1}});
  }
  if (!visible.empty()) {
    inParallel(int(visible.size()),
               [&](int i) { timed(visible[i]->tally, Stage::kShade, [&] { shade(*visible[i]); }); });
    const Rect all{touched.min.x, touched.min.y, touched.max.x, touched.max.y};
    const int side = std::max(int(std::sqrt(all.area() / (threads * kTilesPerThread))) + 1, kSmallestTile);
    const std::vector<Rect> tiles = cutEvenly(all, side, side);
    std::vector<Tally> tallies(tiles.size());
    inParallel(int(tiles.size()), [&](int i) {
      Tally own;
      timed(own, Stage::kRasterize, [&] {
        for (const Slot* each : visible) frame_.rasterizer().draw(each->grid, {samples_, tiles[i]}, own.counters);
      });
      tallies[i] = own;
    });
    for (const Tally& each : tallies) tally_ += each;
  }
  clock.restart();
  return true;
}

void RegionRenderer::dice(Slot& slot) const {
  slot.dicer.dice(*frame_.instances()[slot.batch.instance], slot.batch.patches, slot.grid);
  ++slot.tally.counters.grids;
  slot.tally.counters.micropolygons += slot.grid.quadCount;
}

void RegionRenderer::shade(Slot& slot) const {
  const Shader& shader = frame_.shaderOf(slot.batch.instance);
  Grid& grid = slot.grid;
  shader.shade(slot.dicer.shadingPoints(shader.inputs()), grid.frontColors(),
               grid.doubleSided ? grid.backColors() : nullptr);
  slot.tally.counters.shadingSamples += grid.vertexCount;
}

}  // namespace olema
