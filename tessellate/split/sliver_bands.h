// Oriented bounds for long, thin polygons. The box round a slanted pipe holds much that the pipe does not cover, and
// so is seldom hidden.
#pragma once

#include <span>
#include <vector>

#include "tessellate/instance.h"

namespace olema {

/// Parallel bands on the screen, one for each of some patches. Each holds its patch's whole face, at all times and
/// through all of the lens. Scratch memory for one thread.
class SliverBands {
 public:
  struct Sliver {
    const Patch* patch;
    Interval offsets;
    float inverseDepth;
  };

  /// Returns false unless the patches are of rigid polygons, and their bands leave out most of `pixels`, which bound
  /// them all. The patches must outlive the slivers.
  bool fit(const Instance& instance, std::span<const Patch> patches, const Rect& pixels);

  /// From one side to the other.
  [[nodiscard]] std::span<const Sliver> slivers() const { return slivers_; }
  [[nodiscard]] ScreenBand bandRound(std::span<const Sliver> some) const;

 private:
  std::vector<Sliver> slivers_;
  /// As a sliver's fields, these are in subpixels, on the row of the frame's centre.
  Vec3f perRow_;             ///< Of x, y and the inverse depth.
  float sideways_, nearer_;  ///< Margins.
  Vec2f centre_;
};

}  // namespace olema
