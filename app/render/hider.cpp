#include "app/render/hider.h"

#include "app/render/brightness_map.h"
#include "app/render/visible_vertices.h"

namespace olema {

Hider::Hider(const PreparedFrame& frame, int maxWidth, int maxHeight)
    : frame_(frame),
      samples_(maxWidth, maxHeight, frame.setup().pattern.samplesPerPixel(), frame.setup().projection.farClip()),
      loop_(frame),
      gridShader_(GridShader::of(frame)) {}

void Hider::draw(GridShader::Subject subject, const ThreadsToUse& threadsToUse) {
  subject == GridShader::Subject::kColors ? allowBackstops() : layers_.keepIndices();
  const auto isHidden = [&](const ScreenBound& bound) {
    return frame_.setup().cullHidden ? hierarchicalZ_.hides(bound) : bound.pixels.clippedTo(samples_.pixels()).empty();
  };
  gridShader_->start(subject, frame_.setup().pattern);

  DrawingSteps steps = stepsWith([&](Grid& grid) { return !isHidden(grid.bound); });
  steps.watcher = subject == GridShader::Subject::kColors ? watcher_ : nullptr;
  const auto isHiddenFromAll = [&](const ScreenBound& bound) {
    return isHidden(bound) && (steps.watcher == nullptr || steps.watcher->hides(bound));
  };
  const auto startSplitting = [&] {
    hierarchicalZ_.reset(samples_);
    frame_.startSplitting(splitter_, samples_.pixels(), isHiddenFromAll);
  };
  drawUntilSettled(startSplitting, steps, threadsToUse);
  StageClock clock(ownStats_.seconds);
  gridShader_->finish(samples_, nullptr, ownStats_);
  clock.charge(Stage::kShade);
}

void Hider::allowBackstops() {
  // Under other shading, samples hold the coordinates of patches. A deep picture may have its front layers taken off.
  if (frame_.scene().render.shading != RenderSettings::Shading::kVertex || frame_.scene().image.deep) return;
  brightness_.clear();
  layers_.allowBackstops([this](const Imath::V2i& pixel) {
    const Rect& all = samples_.pixels();
    if (brightness_.empty()) brightness_ = brightnessMapOf(frame_, all);
    return brightness_[size_t(pixel.y - all.y0) * all.width() + pixel.x - all.x0];
  });
}

void Hider::drawUntilSettled(const std::function<void()>& startSplitting, const DrawingSteps& steps,
                             const ThreadsToUse& threadsToUse) {
  do {
    StageClock clock(ownStats_.seconds);
    startSplitting();
    clock.charge(Stage::kSplit);
    loop_.run(splitter_, steps, threadsToUse);
  } while (layers_.restartIfUnsettled(samples_));
  layers_.unfold(samples_);
}

DrawingSteps Hider::stepsWith(std::function<bool(Grid&)> mayShow) {
  const auto shade = [this](GridSlot& slot) {
    skipUnseenVertices(frame_, samples_, slot);
    gridShader_->shade(slot, {});
  };
  const auto prepareToRasterize = [this](GridSlot& slot) {
    gridShader_->prepareToRasterize(slot);
    if (!slot.opaque) gridShader_->drawLayers(slot, samples_, layers_);
    return slot.opaque;
  };
  return {frame_.rasterizer(), samples_, std::move(mayShow), shade, prepareToRasterize};
}

}  // namespace olema
