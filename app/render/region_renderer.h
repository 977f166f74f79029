// Renders one region of a frame after another: split, dice, shade, rasterize, filter.
#pragma once

#include <functional>
#include <vector>

#include "app/render/prepared_frame.h"
#include "app/render/stage_clock.h"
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

  void render(const Rect& region, ImageSink& sink, const ThreadsToUse& threadsToUse);
  [[nodiscard]] Tally tally() const;

 private:
  /// A grid on its way through the pipeline.
  struct Slot {
    Batch batch;
    Dicer dicer;
    Grid grid;
    Tally tally;
  };

  void startSplitting();
  [[nodiscard]] bool isHidden(const ScreenBound& bound);
  Slot& slot(int index);
  bool drawOneGrid(StageClock& clock);
  bool drawWave(int threads, StageClock& clock);
  void dice(Slot& slot) const;
  void shade(Slot& slot) const;

  const PreparedFrame& frame_;
  SampleBuffer samples_;
  Occlusion occlusion_;
  Splitter splitter_;
  std::vector<std::unique_ptr<Slot>> slots_;
  std::vector<Rgba> pixels_;
  Tally tally_;
};

}  // namespace olema
