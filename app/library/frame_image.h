// A rendered frame in memory.
#pragma once

#include <vector>

#include "app/library/frame_files.h"
#include "app/render/renderer.h"

namespace olema {

/// Values are as the renderer left them, before any rounding. Pixels go row by row through `window`.
struct FrameImage : ImageSink {
  explicit FrameImage(const ImageSettings& image);

  void write(const RegionPixels& region) override;

  /// Writes it as `olema render` would have. `frame` is what was rendered, and `name` is not a movie's.
  void save(const SceneFile& scene, const Scene& frame, const OutputName& name) const;
  /// The channels of a pass, or else of the picture, pixel by pixel, with the bits that an EXR would hold.
  void copyChannels(const ImageSettings& image, std::optional<Pass> pass, std::span<float> to) const;

  [[nodiscard]] size_t indexOf(int x, int y) const { return size_t(y - window.y0) * window.width() + x - window.x0; }

  Rect window;
  std::vector<Rgba> pixels;
  std::vector<std::vector<float>> planes;     ///< One for each of `channelsOf` each of the scene's passes.
  std::vector<std::vector<DeepSample>> deep;  ///< For each pixel, if the scene asks for a deep image.
  FrameStats stats;
};

}  // namespace olema
