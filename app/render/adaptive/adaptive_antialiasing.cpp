// Adaptive antialiasing after A4 (Barringer and Akenine-Möller 2013). The first pass draws a base picture at one sample
// a pixel, and finds the important pixels. The second draws all the samples of those alone.
#include "app/render/adaptive/base_picture.h"
#include "app/render/antialiasing.h"
#include "raster/adaptive/sparse_filter.h"
#include "raster/adaptive/sparse_samples.h"
#include "raster/adaptive/trim.h"

namespace olema {
namespace {

class AdaptiveAntialiasing final : public Antialiasing {
 public:
  AdaptiveAntialiasing(const PreparedFrame& frame, Hider& hider, int maxWidth, int maxHeight)
      : frame_(frame),
        hider_(hider),
        base_(frame, maxWidth, maxHeight),
        sparse_(hider.samples(), base_.samples(), base_.map()) {}

  void draw(const Rect& region, const ThreadsToUse& threadsToUse) override {
    base_.draw(hider_.samples().pixels(), hider_, threadsToUse);
    recordImportantPixels(region);
    drawImportantPixels(threadsToUse);
  }

  void fillSkippedSamples() override {
    hider_.layers().dropWhere([&](int sample) {
      const Imath::V2i pixel = hider_.samples().pixelOf(sample);
      return !base_.map().has(pixel.x, pixel.y);
    });
    sparse_.fillIn();
  }

  void resolve(std::span<Rgba> pixels) override {
    resolveSparse(frame_.filter(), hider_.samples(), base_.samples(), base_.map(), pixels);
  }

  void clearSamples() override { hider_.samples().clear(); }

  [[nodiscard]] std::span<const uint8_t> importantPixels() const override { return important_; }

 private:
  void recordImportantPixels(const Rect& region) {
    const ImportanceMap& map = base_.map();
    hider_.ownStats().counters.importantPixels += map.countIn(region);
    important_.clear();
    for (int y = region.y0; y < region.y1; ++y) {
      important_.insert(important_.end(), map.flagsFrom(region.x0, y), map.flagsFrom(region.x0, y) + region.width());
    }
  }

  void drawImportantPixels(const ThreadsToUse& threadsToUse) {
    const ImportanceMap& map = base_.map();
    const auto isHidden = [&](const ScreenBound& bound) {
      return frame_.setup().cullHidden ? sparse_.hides(bound) : map.countIn(bound.pixels) == 0;
    };
    const DrawingSteps steps = hider_.stepsWith(
        [&](Grid& grid) { return !isHidden(grid.bound) && trimToImportant(grid, map, frame_.setup().projection); });
    sparse_.clear();
    hider_.gridShader().start(GridShader::Subject::kColors, frame_.setup().pattern);

    rasterizeKeptGrids(steps, threadsToUse);
    hider_.drawUntilSettled([&] { startSplittingBacklog(isHidden); }, steps, threadsToUse);
    StageClock clock(hider_.ownStats().seconds);
    hider_.gridShader().finish(hider_.samples(), &map, hider_.ownStats());
    clock.charge(Stage::kShade);
  }

  void rasterizeKeptGrids(const DrawingSteps& steps, const ThreadsToUse& threadsToUse) {
    StageClock clock(hider_.ownStats().seconds);
    const auto kept = base_.keptGrids().all();
    std::vector<const Grid*> wave;
    for (auto next = kept.begin(); next != kept.end(); wave.clear()) {
      const int threads = threadsToUse();
      for (; next != kept.end() && wave.size() < GridLoop::waveSize(threads); ++next) {
        if (steps.mayShow(**next)) wave.push_back(next->get());
      }
      clock.charge(Stage::kRasterize);
      hider_.loop().rasterize(steps, wave, threads);
      clock.restart();
    }
  }

  /// After an overflow the kept grids are drawn twice, which changes no sample since they are opaque.
  void startSplittingBacklog(const Splitter::IsHidden& isHidden) {
    Splitter& splitter = hider_.splitter();
    if (base_.backlog().overflowed()) return frame_.startSplitting(splitter, hider_.samples().pixels(), isHidden);
    splitter.start(frame_.instances(), isHidden);
    base_.backlog().requeue(splitter, isHidden);
  }

  const PreparedFrame& frame_;
  Hider& hider_;
  BasePicture base_;
  SparseSamples sparse_;
  std::vector<uint8_t> important_;
};

}  // namespace

std::unique_ptr<Antialiasing> makeAdaptiveAntialiasing(const PreparedFrame& frame, Hider& hider, int maxWidth,
                                                       int maxHeight) {
  return std::make_unique<AdaptiveAntialiasing>(frame, hider, maxWidth, maxHeight);
}

}  // namespace olema
