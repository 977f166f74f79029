#include "app/render/passes/pass_renderer.h"

namespace olema {
namespace {

void splitIntoPlanes(std::span<const Rgba> colors, std::span<float> planes) {
  float* plane = planes.data();
  for (float Rgba::*channel : {&Rgba::r, &Rgba::g, &Rgba::b, &Rgba::a}) {
    plane = std::ranges::transform(colors, plane, channel).out;
  }
}

}  // namespace

PassRenderer::PassRenderer(const PassFrames& frames, int maxWidth, int maxHeight)
    : frames_(frames), picture_(frames.picture(), maxWidth, maxHeight) {
  if (frames.image().has(Pass::kSharp) && &frames.sharp() != &frames.picture()) {
    sharp_ = std::make_unique<RegionRenderer>(frames.sharp(), maxWidth, maxHeight);
  }
  if (std::ranges::none_of(frames.image().passes, isData)) return;
  data_ = std::make_unique<DataPasses>(frames);
  RegionRenderer* const ofSharp = &frames.sharp() == &frames.picture() ? &picture_ : sharp_.get();
  dataWatches_ = &frames.finelyDiced() == &frames.sharp() && ofSharp != nullptr && ofSharp->watchWith(data_->buffer());
}

void PassRenderer::render(const Rect& region, ImageSink& sink, const ThreadsToUse& threadsToUse) {
  if (data_) data_->start(region);
  RegionPixels pixels = picture_.render(region, threadsToUse);
  const RegionPixels sharp = sharp_ ? sharp_->render(region, threadsToUse) : pixels;
  StageClock clock(workStats_.seconds);
  if (data_ && !dataWatches_) data_->buffer().draw();
  clock.charge(Stage::kPasses);

  size_t filled = 0;
  for (const Pass pass : frames_.image().passes) {
    const size_t size = channelsOf(pass).size() * region.area();
    if (planes_.size() < filled + size) planes_.resize(filled + size);
    renderPass(pass, sharp, std::span(planes_).subspan(filled, size), threadsToUse);
    filled += size;
    isData(pass) ? clock.charge(Stage::kPasses) : clock.restart();
  }
  pixels.passes = std::span(planes_).first(filled);
  sink.write(pixels);
  clock.charge(Stage::kWrite);
}

void PassRenderer::renderPass(Pass pass, const RegionPixels& sharp, std::span<float> planes,
                              const ThreadsToUse& threadsToUse) {
  if (pass == Pass::kSharp) return splitIntoPlanes(sharp.colors, planes);
  if (pass == Pass::kCryptomatte) {
    return picture_.renderMattes(sharp.rect, frames_.cryptomatteIds(), planes, threadsToUse);
  }
  data_->fill(pass, planes);
}

WorkStats PassRenderer::workStats() const {
  WorkStats sum = workStats_;
  sum += picture_.workStats();
  if (sharp_) sum += sharp_->workStats();
  return sum;
}

}  // namespace olema
