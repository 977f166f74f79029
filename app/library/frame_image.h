// A rendered frame in memory.
#pragma once

#include <vector>

#include "app/render/renderer.h"

namespace olema {

/// Values are as the renderer left them, before any rounding. Pixels go row by row through `window`.
struct FrameImage : ImageSink {
  explicit FrameImage(const ImageSettings& image);

  void write(const RegionPixels& region) override;

  [[nodiscard]] size_t indexOf(int x, int y) const { return size_t(y - window.y0) * window.width() + x - window.x0; }

  Rect window;
  std::vector<Rgba> pixels;
  std::vector<std::vector<float>> planes;     ///< One for each of `channelsOf` each of the scene's passes.
  std::vector<std::vector<DeepSample>> deep;  ///< For each pixel, if the scene asks for a deep image.
  FrameStats stats;
};

}  // namespace olema
