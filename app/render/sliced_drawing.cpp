#include "app/render/sliced_drawing.h"

namespace olema {
namespace {

bool hasVirtualImage(const PreparedFrame& frame, int instance) {
  const auto isOnIt = [&](const VirtualImage& image) { return image.isOn(instance); };
  return frame.shaderOf(instance).isTraced() && std::ranges::any_of(frame.light().whole().virtualImages, isOnIt);
}

template <class Work>
void chargeToShading(GridSlot& slot, const Work& work) {
  slot.workStats.timeWithin(Stage::kRasterize, Stage::kShade, work);
}

}  // namespace

bool SlicedDrawing::isNeeded(const PreparedFrame& frame, int instance) {
  const Instance& placed = *frame.instances()[instance];
  return hasVirtualImage(frame, instance) ||
         (placed.shadingTimes() > 1 &&
          (!placed.isShadedInPlace() || frame.shot().lampsMove || frame.light().hasMoments(instance)));
}

void SlicedDrawing::draw(GridSlot& slot, SampleBuffer& samples, Layers& layers) {
  Grid& grid = *slot.grid;
  const Projection& projection = frame_.setup().projection;
  const Tile whole{samples, samples.pixels()};
  chargeToShading(slot, [&] { shader_.start(slot); });
  if (!shader_.changes()) {
    chargeToShading(slot, [&] { shader_.shadeUnchanging(); });
    return drawRefocused(slot, whole, layers, nullptr);
  }
  if (grid.keyCount == 1) {
    chargeToShading(slot, [&] { shader_.shadeMean(); });
    return drawAsShaded(slot, whole, layers, nullptr);
  }
  for (int slice = 0; slice < grid.slices; ++slice) {
    const Interval span = shader_.spanOf(slice);
    const Rect rows = projection.rowsExposedDuring(span, grid.bound.pixels.clippedTo(samples.pixels()));
    if (rows.empty()) continue;
    chargeToShading(slot, [&] { shader_.shade(slice); });
    if (projection.scan().rolls()) {
      drawRolling(slot, span, {samples, rows}, layers);
    } else {
      grid.exposure = span;
      drawRefocused(slot, whole, layers, nullptr);
    }
  }
  grid.exposure = {0, 1};
}

/// A sample's instant depends on its row too, so the hits are sorted out once they are made.
void SlicedDrawing::drawRolling(GridSlot& slot, Interval span, const Tile& tile, Layers& layers) {
  const Projection& projection = frame_.setup().projection;
  slot.grid->exposure = projection.sampleTimesDuring(span, tile.pixels);
  drawRefocused(slot, tile, layers, [&](int index) {
    const Imath::V2i pixel = tile.samples.pixelOf(index);
    const Sample& sample = frame_.setup().pattern.at(pixel.x, pixel.y, tile.samples.stratumOf(index));
    const float instant = projection.shutterFractionOf(sample.time, float(pixel.y) + float(sample.y) / kSubpixels);
    return instant >= span.low && instant < span.high;
  });
}

void SlicedDrawing::drawRefocused(GridSlot& slot, const Tile& tile, Layers& layers, const Takes& takes) {
  if (!hasVirtualImage(frame_, slot.batch.instance)) return drawAsShaded(slot, tile, layers, takes);
  allRuns_ = slot.grid->runs;
  chargeToShading(slot, [&] { refocuser_.start(slot, shader_.lastShading()); });
  refocuser_.drawSome(slot, tile, layers, takes);
  if (!slot.grid->runs.empty()) drawAsShaded(slot, tile, layers, takes);
  slot.grid->runs.swap(allRuns_);
}

void SlicedDrawing::drawAsShaded(GridSlot& slot, const Tile& tile, Layers& layers, const Takes& takes) const {
  if (takes || !isOpaque(*slot.grid)) {
    layers.draw(frame_.rasterizer(), *slot.grid, tile, slot.workStats.counters, takes);
  } else {
    frame_.rasterizer().draw(*slot.grid, tile, slot.workStats.counters);
  }
}

}  // namespace olema
