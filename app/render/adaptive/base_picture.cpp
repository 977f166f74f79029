#include "app/render/adaptive/base_picture.h"

#include "raster/no_motion.h"
#include "tessellate/adaptive/outlines.h"

namespace olema {

BasePicture::BasePicture(const PreparedFrame& frame, int maxWidth, int maxHeight)
    : frame_(frame),
      setup_{frame.setup().projection, SamplePattern::centres(), frame.setup().flat, frame.setup().cullHidden},
      rasterizer_(makeLockstepRasterizer(setup_)),
      samples_(maxWidth + 2, maxHeight + 2, 1, setup_.projection.farClip()) {}

// Blurred and transparent surfaces are drawn as if sharp and opaque, since all of their pixels will be drawn again.
void BasePicture::draw(const Rect& pixels, Hider& hider, const ThreadsToUse& threadsToUse) {
  GridShader& gridShader = hider.gridShader();
  samples_.clear();
  samples_.moveTo(pixels.grown(1));
  hierarchicalZ_.reset(samples_);
  map_.reset(pixels, setup_.projection.focal());
  keptGrids_.clear();
  backlog_.clear();
  gridShader.start(GridShader::Subject::kColors, setup_.pattern);

  const auto isHidden = [&](const ScreenBound& bound) {
    return setup_.cullHidden ? hierarchicalZ_.hides(map_.withSlack(bound))
                             : bound.pixels.clippedTo(samples_.pixels()).empty();
  };
  const auto mayShow = [&](Grid& grid) { return !isHidden(grid.bound); };
  const auto shade = [&](GridSlot& slot) { gridShader.shade(slot, {.position = true, .normal = true}); };
  const auto prepareToRasterize = [&](GridSlot& slot) {
    markOutlines(slot);
    gridShader.prepareToRasterize(slot);
    return true;
  };
  const auto release = [&](GridSlot& slot, bool shaded) { keepForSecondPass(slot, shaded); };

  StageClock clock(hider.ownStats().seconds);
  frame_.startSplitting(hider.splitter(), samples_.pixels(), isHidden);
  hider.splitter().onCull([&](const Splitter::Part& part) { backlog_.add(part); });
  clock.charge(Stage::kSplit);
  hider.loop().run(hider.splitter(), {*rasterizer_, samples_, mayShow, shade, prepareToRasterize, release},
                   threadsToUse);
  clock.restart();
  gridShader.finish(samples_, nullptr, hider.ownStats());
  clock.charge(Stage::kShade);
  map_.finish(samples_);
  clock.charge(Stage::kRasterize);
}

bool BasePicture::shadesVertices() const { return frame_.scene().render.shading == RenderSettings::Shading::kVertex; }

void BasePicture::markOutlines(const GridSlot& slot) {
  const bool knowsOpacity = shadesVertices();
  std::function<bool(int)> mayBeTransparent;
  if (!slot.opaque) mayBeTransparent = [&](int vertex) { return !knowsOpacity || slot.grid->colors[vertex].a < 1; };
  findOutlines(*slot.instance, slot.batch.patches, *slot.grid, *slot.points, mayBeTransparent, outlines_);
  for (const ScreenBound& outline : outlines_) map_.mark(outline);
}

/// Keeps the shaded grid if it can be drawn again as it is, and there is room; otherwise requeues its patches.
void BasePicture::keepForSecondPass(GridSlot& slot, bool shaded) {
  if (shaded && slot.opaque && shadesVertices() && keptGrids_.take(slot.grid)) return;
  backlog_.add({slot.grid->bound, slot.batch.instance, 0, slot.batch.patches});
}

}  // namespace olema
