// Where a sharp frame's surface points are one frame later or earlier.
#pragma once

#include "app/render/passes/surface_buffer.h"

namespace olema {

/// For a frame of which only data are drawn. It keeps its lights, since they decide how finely it is diced.
Scene forData(Scene scene);

/// Thread-safe. `frame` must outlive it.
class NeighbourFrame {
 public:
  NeighbourFrame(const PreparedFrame& frame, Scene neighbour, FrameCaches& caches, const RenderTuning& tuning);

  /// The vertices of one of the frame's grids, as this frame has them.
  struct Followed {
    Column3 positions;        ///< In raster space, before the warp.
    Column opacity;           ///< 0 if the object has gone.
    bool isMirrored = false;  ///< Between the two frames, which turns the winding of its front.
  };
  /// What `findOpacity` needs of the points of one of the frame's instances.
  [[nodiscard]] SurfaceInputs opacityInputs(int instance) const;
  void follow(const DicedGrid& diced, SurfaceSampler& sampler, Column3& positions) const;
  /// Sets the rest, straight after `follow` with the same sampler.
  void findOpacity(const DicedGrid& diced, SurfaceSampler& sampler, Followed& followed) const;
  /// Whether a point that the frame shows is still there and opaque enough, and turns the same side to the eye.
  [[nodiscard]] bool isDrawnAlike(const Grid& grid, const Followed& followed, const CentreHit& hit) const;

  /// A followed point, as this frame sees it.
  struct Sighting {
    Vec2f place{0};          ///< In subpixels from the projection's centre.
    float inverseDepth = 0;  ///< 0 at infinity.
    bool inFront = false;    ///< Of the eye. Otherwise it has no place.
  };
  [[nodiscard]] Sighting see(const Vec3f& position) const;
  /// The backdrop that the frame has at a place.
  [[nodiscard]] Sighting seeBackdrop(const Vec2f& place) const;
  /// From the top left corner.
  [[nodiscard]] Vec2f pixelOf(const Sighting& point) const;

  /// Whether one of the frame's instances is, in this one, `later` or another subset of its mesh.
  [[nodiscard]] bool hasBecome(int instance, int later) const;
  /// Whether its vertices cannot be followed, so that its points move with its transform alone.
  [[nodiscard]] bool isRemeshedHere(int instance) const { return successors_[instance].isRemeshed; }

  [[nodiscard]] const PreparedFrame& prepared() const { return prepared_; }

 private:
  /// What becomes of one of the frame's instances.
  struct Successor {
    Affine fromRaster;                    ///< As if it kept its shape.
    std::optional<Instance> reshaped{};   ///< Its surface, if that may have another shape.
    Affine turn{};                        ///< The same for normals, in the world.
    int place = SurfaceBuffer::kNothing;  ///< Among this frame's instances.
    bool isRemeshed = false;
  };

  [[nodiscard]] Successor successorOf(size_t instance) const;
  /// Null if this frame does not draw it.
  [[nodiscard]] const MaterialProgram* laterMaterialOf(int instance) const;

  const PreparedFrame& frame_;
  Scene scene_;
  PreparedFrame prepared_;
  Mat4d fromRaster_;  ///< For what stands still in the world.
  Affine toWorld_;    ///< From its own raster space, with its eye at the origin.
  std::vector<Successor> successors_;
};

}  // namespace olema
