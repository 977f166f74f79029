// Renders all that a file holds for one region after another: the picture, and each of its passes.
#pragma once

#include "app/render/passes/data_passes.h"
#include "app/render/region_renderer.h"

namespace olema {

/// For one region at a time.
class PassRenderer {
 public:
  /// For regions up to this size.
  PassRenderer(const PassFrames& frames, int maxWidth, int maxHeight);

  void render(const Rect& region, ImageSink& sink, const ThreadsToUse& threadsToUse);
  [[nodiscard]] WorkStats workStats() const;

 private:
  void renderPass(Pass pass, const RegionPixels& sharp, std::span<float> planes, const ThreadsToUse& threadsToUse);

  const PassFrames& frames_;
  RegionRenderer picture_;
  std::unique_ptr<RegionRenderer> sharp_;
  std::unique_ptr<DataPasses> data_;
  bool dataWatches_ = false;  ///< Whether it is drawn from the grids of the sharp picture.
  std::vector<float> planes_;
  WorkStats workStats_;
};

}  // namespace olema
