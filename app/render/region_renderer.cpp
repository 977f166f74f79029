#include "app/render/region_renderer.h"

#include "raster/adaptive/sparse_filter.h"
#include "raster/adaptive/trim.h"
#include "raster/film/mattes.h"

namespace olema {

RegionRenderer::RegionRenderer(const PreparedFrame& frame, int maxWidth, int maxHeight)
    : frame_(frame),
      samples_(maxWidth + 2 * frame.filter().margin(), maxHeight + 2 * frame.filter().margin(),
               frame.setup().pattern.samplesPerPixel(), frame.setup().projection.farClip()),
      loop_(frame),
      gridShader_(GridShader::of(frame)) {
  if (frame.scene().render.antialiasing == RenderSettings::Antialiasing::kUniform) return;
  base_ = std::make_unique<BasePicture>(frame, maxWidth + 2 * frame.filter().margin(),
                                        maxHeight + 2 * frame.filter().margin());
  sparse_ = std::make_unique<SparseSamples>(samples_, base_->samples(), base_->map());
}

RegionPixels RegionRenderer::render(const Rect& region, const ThreadsToUse& threadsToUse) {
  samples_.moveTo(region.grown(frame_.filter().margin()));
  sparse_ ? drawWhereImportant(region, threadsToUse) : drawEverywhere(GridShader::Subject::kColors, threadsToUse);

  StageClock clock(workStats_.seconds);
  if (frame_.scene().image.deep) resolveDeep(region);
  pixels_.resize(region.area());
  layers_.flatten(samples_);
  sparse_ ? resolveSparse(frame_.filter(), samples_, base_->samples(), base_->map(), pixels_)
          : frame_.filter().resolve(samples_, pixels_);
  frame_.backdrop().addBehind(region, pixels_);
  clock.charge(Stage::kFilter);
  return {region, pixels_, {}, deep_.counts(), deep_.samples(), important_};
}

void RegionRenderer::renderMattes(const Rect& region, std::span<const float> ids, std::span<float> planes,
                                  const ThreadsToUse& threadsToUse) {
  samples_.moveTo(region.grown(frame_.filter().margin()));
  if (sparse_) samples_.clear();
  drawEverywhere(GridShader::Subject::kInstances, threadsToUse);
  StageClock clock(workStats_.seconds);
  resolveMattes(samples_, layers_, frame_.filter(), ids, planes);
  clock.charge(Stage::kPasses);
}

WorkStats RegionRenderer::workStats() const { return WorkStats(workStats_) += loop_.workStats(); }

void RegionRenderer::drawEverywhere(GridShader::Subject subject, const ThreadsToUse& threadsToUse) {
  hierarchicalZ_.reset(samples_);
  const auto isHidden = [&](const ScreenBound& bound) {
    return frame_.setup().cullHidden ? hierarchicalZ_.hides(bound) : bound.pixels.clippedTo(samples_.pixels()).empty();
  };
  draw(subject, isHidden, nullptr, threadsToUse);
}

void RegionRenderer::drawWhereImportant(const Rect& region, const ThreadsToUse& threadsToUse) {
  base_->draw(samples_.pixels(), loop_, *gridShader_, threadsToUse, workStats_);
  const ImportanceMap& map = base_->map();
  workStats_.counters.importantPixels += map.countIn(region);
  important_.clear();
  for (int y = region.y0; y < region.y1; ++y) {
    important_.insert(important_.end(), map.flagsFrom(region.x0, y), map.flagsFrom(region.x0, y) + region.width());
  }
  sparse_->clear();
  const auto isHidden = [&](const ScreenBound& bound) {
    return frame_.setup().cullHidden ? sparse_->hides(bound) : map.countIn(bound.pixels) == 0;
  };
  draw(GridShader::Subject::kColors, isHidden, &map, threadsToUse);
}

void RegionRenderer::draw(GridShader::Subject subject, const Splitter::IsHidden& isHidden,
                          const ImportanceMap* important, const ThreadsToUse& threadsToUse) {
  const auto shade = [&](GridSlot& slot) { gridShader_->shade(slot, {}); };
  const auto prepareToRasterize = [&](GridSlot& slot) {
    gridShader_->prepareToRasterize(slot);
    if (!slot.opaque) gridShader_->drawLayers(slot, samples_, layers_);
    return slot.opaque;
  };
  gridShader_->start(subject, frame_.setup().pattern);
  if (important == nullptr) {
    loop_.run({frame_.rasterizer(), samples_, isHidden, shade, prepareToRasterize}, threadsToUse);
  } else {
    const auto trim = [&](Grid& grid) { return trimToImportant(grid, *important, frame_.setup().projection); };
    loop_.runAgain({frame_.rasterizer(), samples_, isHidden, shade, prepareToRasterize, trim}, threadsToUse);
  }
  StageClock clock(workStats_.seconds);
  gridShader_->finish(samples_, important, workStats_.counters);
  clock.charge(Stage::kShade);
}

void RegionRenderer::resolveDeep(const Rect& region) {
  if (sparse_) {
    layers_.dropWhere(
        [&](int sample) { return !base_->map().has(samples_.pixelOf(sample).x, samples_.pixelOf(sample).y); });
    sparse_->fillIn();
  }
  pixels_.assign(region.area(), {});
  frame_.backdrop().addBehind(region, pixels_);
  deep_.resolve(samples_, layers_, frame_.filter(), pixels_);
}

}  // namespace olema
