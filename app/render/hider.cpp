#include "app/render/hider.h"

namespace olema {

Hider::Hider(const PreparedFrame& frame, int maxWidth, int maxHeight)
    : frame_(frame),
      samples_(maxWidth, maxHeight, frame.setup().pattern.samplesPerPixel(), frame.setup().projection.farClip()),
      loop_(frame),
      gridShader_(GridShader::of(frame)) {}

void Hider::draw(GridShader::Subject subject, const ThreadsToUse& threadsToUse) {
  hierarchicalZ_.reset(samples_);
  const auto isHidden = [&](const ScreenBound& bound) {
    return frame_.setup().cullHidden ? hierarchicalZ_.hides(bound) : bound.pixels.clippedTo(samples_.pixels()).empty();
  };
  gridShader_->start(subject, frame_.setup().pattern);

  StageClock clock(ownStats_.seconds);
  frame_.startSplitting(splitter_, samples_.pixels(), isHidden);
  clock.charge(Stage::kSplit);
  loop_.run(splitter_, stepsWith([&](Grid& grid) { return !isHidden(grid.bound); }), threadsToUse);
  clock.restart();
  gridShader_->finish(samples_, nullptr, ownStats_);
  clock.charge(Stage::kShade);
}

DrawingSteps Hider::stepsWith(std::function<bool(Grid&)> mayShow) {
  const auto shade = [this](GridSlot& slot) { gridShader_->shade(slot, {}); };
  const auto prepareToRasterize = [this](GridSlot& slot) {
    gridShader_->prepareToRasterize(slot);
    if (!slot.opaque) gridShader_->drawLayers(slot, samples_, layers_);
    return slot.opaque;
  };
  return {frame_.rasterizer(), samples_, std::move(mayShow), shade, prepareToRasterize};
}

}  // namespace olema
