// Renders one region of a frame after another: draws its samples, and turns them into pixels.
#pragma once

#include "app/render/adaptive/base_picture.h"
#include "raster/adaptive/sparse_samples.h"
#include "raster/film/deep_pixels.h"

namespace olema {

/// Holds a region's samples and scratch memory, so one serves many regions, though only one at a time.
class RegionRenderer {
 public:
  /// For regions up to this size.
  RegionRenderer(const PreparedFrame& frame, int maxWidth, int maxHeight);

  /// The picture, deep too if the scene asks. It lasts until the next picture.
  RegionPixels render(const Rect& region, const ThreadsToUse& threadsToUse);
  /// Fills the planes of the Cryptomatte pass, with all of every pixel's samples. `ids` has one for each instance.
  void renderMattes(const Rect& region, std::span<const float> ids, std::span<float> planes,
                    const ThreadsToUse& threadsToUse);
  [[nodiscard]] WorkStats workStats() const;

 private:
  void drawEverywhere(GridShader::Subject subject, const ThreadsToUse& threadsToUse);
  void drawWhereImportant(const Rect& region, const ThreadsToUse& threadsToUse);
  /// `important` is null unless sampling is sparse.
  void draw(GridShader::Subject subject, const Splitter::IsHidden& isHidden, const ImportanceMap* important,
            const ThreadsToUse& threadsToUse);
  void resolveDeep(const Rect& region);

  const PreparedFrame& frame_;
  SampleBuffer samples_;
  Layers layers_;
  HierarchicalZ hierarchicalZ_;
  GridLoop loop_;
  std::unique_ptr<GridShader> gridShader_;
  // For adaptive antialiasing.
  std::unique_ptr<BasePicture> base_;
  std::unique_ptr<SparseSamples> sparse_;
  std::vector<uint8_t> important_;

  std::vector<Rgba> pixels_;
  DeepPixels deep_;
  WorkStats workStats_;
};

}  // namespace olema
