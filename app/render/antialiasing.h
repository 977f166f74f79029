// Which of a region's samples are drawn, and how they are filtered into pixels.
#pragma once

#include "app/render/hider.h"

namespace olema {

/// Works on the samples of one Hider, which must outlive it.
class Antialiasing {
 public:
  virtual ~Antialiasing() = default;

  /// Draws the colours of `region` and its filter margin, to which the samples have been moved.
  virtual void draw(const Rect& region, const ThreadsToUse& threadsToUse) = 0;
  /// Gives a value to each sample that `draw` left out, for a reader that needs them all.
  virtual void fillSkippedSamples() {}
  /// Filters the samples into the region's pixels. The layers must have been flattened.
  virtual void resolve(std::span<Rgba> pixels) = 0;
  /// Empties any sample that `resolve` did not.
  virtual void clearSamples() {}
  /// For each pixel of the region, 1 if it was sampled in full. Empty if all always are.
  [[nodiscard]] virtual std::span<const uint8_t> importantPixels() const { return {}; }
};

/// Supersampling: every sample of every pixel.
std::unique_ptr<Antialiasing> makeUniformAntialiasing(const PreparedFrame& frame, Hider& hider);
/// Every sample where an edge may lie, and one a pixel elsewhere. The sizes are those that `hider` was made for.
std::unique_ptr<Antialiasing> makeAdaptiveAntialiasing(const PreparedFrame& frame, Hider& hider, int maxWidth,
                                                       int maxHeight);

/// The one that the scene's `antialiasing` names.
inline std::unique_ptr<Antialiasing> makeAntialiasing(const PreparedFrame& frame, Hider& hider, int maxWidth,
                                                      int maxHeight) {
  const bool uniform = frame.scene().render.antialiasing == RenderSettings::Antialiasing::kUniform;
  return uniform ? makeUniformAntialiasing(frame, hider) : makeAdaptiveAntialiasing(frame, hider, maxWidth, maxHeight);
}

}  // namespace olema
