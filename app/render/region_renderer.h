// Renders one region of a frame after another: draws its samples, and turns them into pixels.
#pragma once

#include "app/render/antialiasing.h"
#include "raster/film/deep_pixels.h"

namespace olema {

/// Holds a region's samples and scratch memory, so one serves many regions, though only one at a time.
class RegionRenderer {
 public:
  /// For regions up to this size.
  RegionRenderer(const PreparedFrame& frame, int maxWidth, int maxHeight);
  RegionRenderer(const RegionRenderer&) = delete;

  /// Shows it every grid of each picture from now on. Returns false if the antialiasing does not draw them all.
  bool watchWith(GridWatcher& watcher);
  /// The beauty pass, with deep samples if the scene asks. The result is valid until the next call.
  RegionPixels render(const Rect& region, const ThreadsToUse& threadsToUse);
  /// Fills the planes of the Cryptomatte pass, sampling every pixel in full. `ids` has one for each instance.
  void renderMattes(const Rect& region, std::span<const float> ids, std::span<float> planes,
                    const ThreadsToUse& threadsToUse);
  [[nodiscard]] WorkStats workStats() const { return hider_.workStats(); }

 private:
  void resolveDeep(const Rect& region);

  const PreparedFrame& frame_;
  Hider hider_;
  std::unique_ptr<Antialiasing> antialiasing_;
  std::vector<Rgba> pixels_;
  DeepPixels deep_;
};

}  // namespace olema
