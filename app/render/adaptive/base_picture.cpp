#include "app/render/adaptive/base_picture.h"

#include "raster/no_motion.h"
#include "tessellate/adaptive/outlines.h"

namespace olema {

BasePicture::BasePicture(const PreparedFrame& frame, int maxWidth, int maxHeight)
    : frame_(frame),
      setup_{frame.setup().projection, SamplePattern::centres(), frame.setup().flat, frame.setup().cullHidden},
      rasterizer_(makeLockstepRasterizer(setup_)),
      samples_(maxWidth + 2, maxHeight + 2, 1, setup_.projection.farClip()) {}

// Whatever is blurred or clear is drawn as if it were sharp and opaque, since all of its pixels are important.
void BasePicture::draw(const Rect& pixels, GridLoop& loop, GridShader& gridShader, const ThreadsToUse& threadsToUse,
                       WorkStats& workStats) {
  samples_.clear();
  samples_.moveTo(pixels.grown(1));
  hierarchicalZ_.reset(samples_);
  map_.reset(pixels, setup_.projection.focal());
  gridShader.start(GridShader::Subject::kColors, setup_.pattern);

  const auto isHidden = [&](const ScreenBound& bound) {
    return setup_.cullHidden ? hierarchicalZ_.hides(map_.withSlack(bound))
                             : bound.pixels.clippedTo(samples_.pixels()).empty();
  };
  const auto shade = [&](GridSlot& slot) { gridShader.shade(slot, {.position = true, .normal = true}); };
  const auto prepareToRasterize = [&](GridSlot& slot) {
    markOutlines(slot);
    gridShader.prepareToRasterize(slot);
    return true;
  };
  loop.runFirst({*rasterizer_, samples_, isHidden, shade, prepareToRasterize}, shadesVertices(), threadsToUse);

  StageClock clock(workStats.seconds);
  gridShader.finish(samples_, nullptr, workStats.counters);
  clock.charge(Stage::kShade);
  map_.finish(samples_);
  clock.charge(Stage::kRasterize);
}

bool BasePicture::shadesVertices() const { return frame_.scene().render.shading == RenderSettings::Shading::kVertex; }

void BasePicture::markOutlines(const GridSlot& slot) {
  const bool knowsOpacity = shadesVertices();
  std::function<bool(int)> mayBeClear;
  if (!slot.opaque) mayBeClear = [&](int vertex) { return !knowsOpacity || slot.grid->colors[vertex].a < 1; };
  findOutlines(*slot.instance, slot.batch.patches, *slot.grid, *slot.points, mayBeClear, outlines_);
  for (const ScreenBound& outline : outlines_) map_.mark(outline);
}

}  // namespace olema
