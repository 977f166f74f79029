// A whole frame in memory, and how two of them differ.
#pragma once

#include <filesystem>
#include <vector>

#include "core/image_sink.h"
#include "core/scene/scene.h"

namespace olema {

struct Picture : ImageSink {
  explicit Picture(const Rect& dataWindow) : window(dataWindow), pixels(dataWindow.area()) {}

  void write(const RegionPixels& region) override;
  [[nodiscard]] Rgba& at(int x, int y) { return pixels[size_t(y - window.y0) * window.width() + (x - window.x0)]; }

  /// The file that `render` makes of `scene`.
  void saveExr(const std::filesystem::path& path, const Scene& scene, const std::string& fingerprint) const;
  /// Opaque, over black.
  void savePng(const std::filesystem::path& path, const DisplayTransform& display) const;

  Rect window;
  std::vector<Rgba> pixels;
};

// The two pictures have the same window.

/// Over linear R, G and B.
double rootMeanSquareError(const Picture& first, const Picture& second);
Picture absoluteDifference(const Picture& first, const Picture& second, float gain = 1);
Picture average(const Picture& first, const Picture& second);

}  // namespace olema
