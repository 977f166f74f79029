// Renders one region of a frame after another: split, dice, shade, rasterize, filter.
#pragma once

#include <functional>
#include <vector>

#include "app/render/prepared_frame.h"
#include "app/render/stage_clock.h"
#include "raster/deep_pixels.h"
#include "raster/occlusion.h"
#include "tessellate/dicer.h"
#include "tessellate/splitter.h"

namespace olema {

/// What some threads have done.
struct Tally {
  Tally& operator+=(const Tally& other);

  Counters counters;
  StageSeconds seconds{};
};

/// Holds a region's samples and scratch memory, so one serves many regions, though only one at a time.
class RegionRenderer {
 public:
  /// How many threads the region should keep busy just now. May throw, to stop the render.
  using ThreadsToUse = std::function<int()>;

  /// For regions up to this size.
  RegionRenderer(const PreparedFrame& frame, int maxWidth, int maxHeight);

  /// The picture, deep too if the scene asks. It lasts until the next picture.
  RegionPixels render(const Rect& region, const ThreadsToUse& threadsToUse);
  /// Fills the planes of the Cryptomatte pass. `ids` has one for each instance.
  void renderMattes(const Rect& region, std::span<const float> ids, std::span<float> planes,
                    const ThreadsToUse& threadsToUse);
  [[nodiscard]] Tally tally() const;

 private:
  /// A grid on its way through the pipeline.
  struct Slot {
    Batch batch;
    Dicer dicer;
    Grid grid;
    Receivers receivers;
    bool opaque = true;
    Tally tally;
  };

  void draw(const Rect& region, const ThreadsToUse& threadsToUse, StageClock& clock);
  void resolveDeep(const Rect& region);
  [[nodiscard]] bool isHidden(const ScreenBound& bound);
  Slot& slot(int index);
  bool drawOneGrid(StageClock& clock);
  bool drawWave(int threads, StageClock& clock);
  void dice(Slot& slot) const;
  void shade(Slot& slot) const;
  void paintId(Slot& slot) const;

  const PreparedFrame& frame_;
  SampleBuffer samples_;
  Layers layers_;
  Occlusion occlusion_;
  Splitter splitter_;
  std::vector<std::unique_ptr<Slot>> slots_;
  std::span<const float> ids_;  ///< Drawn in place of colours, unless empty.
  std::vector<Rgba> pixels_;
  DeepPixels deep_;
  Tally tally_;
};

}  // namespace olema
