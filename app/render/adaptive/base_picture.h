// The first pass of adaptive antialiasing: a region at one sample a pixel, and a map of where that is not enough.
#pragma once

#include "app/render/adaptive/kept_grids.h"
#include "app/render/hider.h"
#include "tessellate/adaptive/backlog.h"

namespace olema {

/// For one region at a time.
class BasePicture {
 public:
  /// For up to this many sampled pixels.
  BasePicture(const PreparedFrame& frame, int maxWidth, int maxHeight);

  /// Borrows the loop and the shader of `hider`, and leaves its samples alone.
  void draw(const Rect& pixels, Hider& hider, const ThreadsToUse& threadsToUse);

  /// Each pixel's centre, with one more pixel all round. Wrong where the pixel is important.
  [[nodiscard]] const SampleBuffer& samples() const { return samples_; }
  [[nodiscard]] const ImportanceMap& map() const { return map_; }

  // Between them, these hold all the geometry that the second pass may need.
  [[nodiscard]] const KeptGrids& keptGrids() const { return keptGrids_; }
  [[nodiscard]] const Backlog& backlog() const { return backlog_; }

 private:
  [[nodiscard]] bool shadesVertices() const;
  void markOutlines(const GridSlot& slot);
  void keepForSecondPass(GridSlot& slot, bool shaded);

  const PreparedFrame& frame_;
  RasterSetup setup_;
  std::unique_ptr<Rasterizer> rasterizer_;
  SampleBuffer samples_;
  HierarchicalZ hierarchicalZ_;
  ImportanceMap map_;
  std::vector<ScreenBound> outlines_;
  KeptGrids keptGrids_;
  Backlog backlog_;
};

}  // namespace olema
