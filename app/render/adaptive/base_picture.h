// The first half of adaptive antialiasing: a region at one sample a pixel, and the map of where that is not enough.
#pragma once

#include "app/render/grid_shader.h"
#include "raster/film/hierarchical_z.h"

namespace olema {

/// For one region at a time.
class BasePicture {
 public:
  /// For up to this many sampled pixels.
  BasePicture(const PreparedFrame& frame, int maxWidth, int maxHeight);

  /// Is the first run of `loop`.
  void draw(const Rect& pixels, GridLoop& loop, GridShader& gridShader, const ThreadsToUse& threadsToUse,
            WorkStats& workStats);

  /// Each pixel's centre, with one more pixel all round. Wrong where the pixel is important.
  [[nodiscard]] const SampleBuffer& samples() const { return samples_; }
  [[nodiscard]] const ImportanceMap& map() const { return map_; }

 private:
  [[nodiscard]] bool shadesVertices() const;
  void markOutlines(const GridSlot& slot);

  const PreparedFrame& frame_;
  RasterSetup setup_;
  std::unique_ptr<Rasterizer> rasterizer_;
  SampleBuffer samples_;
  HierarchicalZ hierarchicalZ_;
  ImportanceMap map_;
  std::vector<ScreenBound> outlines_;
};

}  // namespace olema
