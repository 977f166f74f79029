#include "app/render/region_renderer.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <cmath>

#include "app/render/regions.h"
#include "raster/mattes.h"
#include "tessellate/receivers.h"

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

RegionPixels RegionRenderer::render(const Rect& region, const ThreadsToUse& threadsToUse) {
  StageClock clock(tally_.seconds);
  ids_ = {};
  draw(region, threadsToUse, clock);
  if (frame_.scene().image.deep) resolveDeep(region);
  pixels_.resize(region.area());
  layers_.flatten(samples_);
  frame_.filter().resolve(samples_, pixels_);
  frame_.backdrop().addBehind(region, pixels_);
  clock.charge(Stage::kFilter);
  return {region, pixels_, {}, deep_.counts(), deep_.samples()};
}

void RegionRenderer::renderMattes(const Rect& region, std::span<const float> ids, std::span<float> planes,
                                  const ThreadsToUse& threadsToUse) {
  StageClock clock(tally_.seconds);
  ids_ = ids;
  draw(region, threadsToUse, clock);
  resolveMattes(samples_, layers_, frame_.filter(), ids, planes);
  clock.charge(Stage::kPasses);
}

void RegionRenderer::draw(const Rect& region, const ThreadsToUse& threadsToUse, StageClock& clock) {
  samples_.moveTo(region.grown(frame_.filter().margin()));
  occlusion_.reset(samples_);
  frame_.startSplitting(splitter_, samples_.pixels(), [this](const ScreenBound& bound) { return isHidden(bound); });
  for (bool more = true; more;) {
    const int threads = threadsToUse();
    more = threads > 1 ? drawWave(threads, clock) : drawOneGrid(clock);
  }
}

void RegionRenderer::resolveDeep(const Rect& region) {
  const Vec3f background = frame_.scene().image.background.value_or(Vec3f(0));
  pixels_.assign(region.area(), {background.x, background.y, background.z, 0});
  frame_.backdrop().addBehind(region, pixels_);
  deep_.resolve(samples_, layers_, frame_.filter(), pixels_);
}

Tally RegionRenderer::tally() const {
  Tally sum = tally_;
  for (const auto& each : slots_) sum += each->tally;
  return sum;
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
  if (only.opaque) {
    frame_.rasterizer().draw(only.grid, {samples_, samples_.pixels()}, tally_.counters);
  } else {
    layers_.draw(frame_.rasterizer(), only.grid, samples_, tally_.counters);
  }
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
        for (const Slot* each : visible) {
          if (each->opaque) frame_.rasterizer().draw(each->grid, {samples_, tiles[i]}, own.counters);
        }
      });
      tallies[i] = own;
    });
    for (const Tally& each : tallies) tally_ += each;
  }
  clock.restart();
  for (Slot* each : visible) {
    if (!each->opaque) layers_.draw(frame_.rasterizer(), each->grid, samples_, tally_.counters);
  }
  clock.charge(Stage::kRasterize);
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
  if (ids_.empty()) {
    const SurfacePoints& points = slot.dicer.shadingPoints(shader.inputs());
    slot.receivers.shadows = frame_.shadows();
    if (shader.receivesShadows())
      describeReceivers(*frame_.instances()[slot.batch.instance], slot.batch.patches, grid, points, slot.receivers);
    shader.shade(points, grid.frontColors(), grid.doubleSided ? grid.backColors() : nullptr, &slot.receivers);
    slot.tally.counters.shadingSamples += grid.vertexCount;
  } else {
    paintId(slot);
  }
  slot.opaque = shader.material().uniformOpacity() == 1 || isOpaque(grid);
}

/// Red is the instance's index: unlike most ids, it stays exact in every kernel's arithmetic.
void RegionRenderer::paintId(Slot& slot) const {
  const MaterialProgram& material = frame_.shaderOf(slot.batch.instance).material();
  Column opacity;
  material.evaluateOpacity(slot.dicer.shadingPoints(material.opacityInputs()), opacity);
  for (int i = 0; i < slot.grid.vertexCount; ++i) {
    slot.grid.frontColors()[i] =
        slot.grid.backColors()[i] = {float(slot.batch.instance), 0, 0, std::clamp(opacity[i], 0.0F, 1.0F)};
  }
}

}  // namespace olema
