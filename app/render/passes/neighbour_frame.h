// Where a sharp frame's surface points are one frame later or earlier, and whether they can be seen there.
#pragma once

#include "app/render/passes/surface_buffer.h"
#include "core/lazy.h"

namespace olema {

/// Thread-safe. `frame` must outlive it.
class NeighbourFrame {
 public:
  NeighbourFrame(const PreparedFrame& frame, Scene neighbour, FrameCaches& caches, const RenderTuning& tuning);

  /// Where the vertices of one of the frame's grids are in this one's raster space.
  void follow(const DicedGrid& diced, SurfaceSampler& sampler, Column3& positions) const;
  /// The same for a direction of the frame's raster space.
  [[nodiscard]] Vec3f follow(const Vec3f& direction) const;

  /// Whether a point of this frame, in pixels, is in view and unhidden. The inverse depth of a point at infinity is 0.
  /// `instance` is the frame's, on which it lies.
  [[nodiscard]] bool shows(const Vec2f& pixel, float inverseDepth, int instance) const;

 private:
  static constexpr int kTileSide = 256;

  /// What becomes of one of the frame's instances.
  struct Successor {
    Affine fromRaster;                    ///< As if it kept its shape.
    std::optional<Instance> reshaped{};   ///< Its surface, if that may have another shape.
    int place = SurfaceBuffer::kNothing;  ///< Among this frame's instances.
  };

  /// What a pixel's centre shows.
  struct Seen {
    float inverseDepth;
    int instance;
  };

  [[nodiscard]] Successor successorOf(size_t instance) const;
  [[nodiscard]] Seen seenAt(int x, int y) const;

  const PreparedFrame& frame_;
  Scene scene_;
  PreparedFrame prepared_;
  Mat4d fromRaster_;  ///< For what stands still in the world.
  std::vector<Successor> successors_;
  int tileColumns_;
  std::vector<Lazy<std::vector<Seen>>> seen_;  ///< Tiles, each drawn when it is first asked about.
};

}  // namespace olema
