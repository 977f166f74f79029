#include "app/render/region_renderer.h"

#include "raster/film/bokeh.h"
#include "raster/film/mattes.h"

namespace olema {
namespace {

int withMargins(int pixels, const PreparedFrame& frame) {
  return pixels + 2 * (frame.filter().margin() + frame.bulbReach());
}

}  // namespace

RegionRenderer::RegionRenderer(const PreparedFrame& frame, int maxWidth, int maxHeight)
    : frame_(frame),
      hider_(frame, withMargins(maxWidth, frame), withMargins(maxHeight, frame)),
      antialiasing_(makeAntialiasing(frame, hider_, withMargins(maxWidth, frame), withMargins(maxHeight, frame))) {}

bool RegionRenderer::watchWith(GridWatcher& watcher) {
  if (frame_.scene().render.antialiasing != RenderSettings::Antialiasing::kUniform) return false;
  hider_.watchWith(&watcher);
  return true;
}

RegionPixels RegionRenderer::render(const Rect& region, const ThreadsToUse& threadsToUse) {
  const Rect filtered = region.grown(frame_.filter().margin());
  hider_.samples().moveTo(pixelsForBulbs(frame_.bulbs(), filtered));
  antialiasing_->draw(region, threadsToUse);

  StageClock clock(hider_.ownStats().seconds);
  if (frame_.scene().image.deep) resolveDeep(region);
  pixels_.resize(region.area());
  hider_.layers().flatten(hider_.samples());
  spreadBulbs(frame_.bulbs(), frame_.setup(), hider_.samples());
  hider_.samples().narrowTo(filtered);
  antialiasing_->resolve(pixels_);
  frame_.backdrop().addBehind(region, pixels_);
  clock.charge(Stage::kFilter);
  return {region, pixels_, {}, deep_.counts(), deep_.samples(), antialiasing_->importantPixels()};
}

void RegionRenderer::renderMattes(const Rect& region, std::span<const float> ids, std::span<float> planes,
                                  const ThreadsToUse& threadsToUse) {
  hider_.samples().moveTo(region.grown(frame_.filter().margin()));
  antialiasing_->clearSamples();
  hider_.draw(GridShader::Subject::kInstances, threadsToUse);

  StageClock clock(hider_.ownStats().seconds);
  resolveMattes(hider_.samples(), hider_.layers(), frame_.filter(), ids, planes);
  clock.charge(Stage::kPasses);
}

void RegionRenderer::resolveDeep(const Rect& region) {
  antialiasing_->fillSkippedSamples();
  pixels_.assign(region.area(), {});
  frame_.backdrop().addBehind(region, pixels_);
  deep_.resolve(hider_.samples(), hider_.layers(), frame_.filter(), pixels_);
  deep_.moveNearerBy(frame_.setup().projection.setBack());
}

}  // namespace olema
