// An object, placed before one frame's camera.
#pragma once

#include <memory>
#include <vector>

#include "tessellate/affine.h"
#include "tessellate/dice_rate.h"
#include "tessellate/patch.h"
#include "tessellate/shot.h"
#include "tessellate/surface_cache.h"

namespace olema {

/// What the tessellator needs to know of a material.
struct Finish {
  const Displacement* displacement = nullptr;
  bool fineDetail = false;  ///< Colour can change faster than the normal does.
};

/// Depends on the scene and the uncropped view alone. Immutable. The mesh, shot and displacement must outlive it.
class Instance {
 public:
  /// The geometry has faces.
  Instance(const Object& object, std::shared_ptr<const Geometry> geometry, const Finish& finish, const Shot& shot,
           const ParallelFor& parallelFor);

  [[nodiscard]] const Shot& shot() const { return shot_; }
  [[nodiscard]] const Topology& topology() const { return *geometry_->topology; }
  [[nodiscard]] Details details() const { return details_; }
  [[nodiscard]] const Displacement* displacement() const { return displacement_; }
  [[nodiscard]] const DiceRate& rate() const { return rate_; }
  [[nodiscard]] bool doubleSided() const { return doubleSided_; }
  [[nodiscard]] bool mirrored() const { return mirrored_; }

  /// The sides that are plainly too short to cut are decided already, so a far mesh is never measured.
  [[nodiscard]] Patch patchOf(int index) const;

  // At mid-shutter, where shading happens.
  [[nodiscard]] const Surface& surface() const { return *surfaces_[0]; }
  [[nodiscard]] const Affine& toRaster() const { return toRaster_; }
  /// To world axes, with the eye at the origin.
  [[nodiscard]] const Affine& toWorld() const { return toWorld_; }
  /// Does not keep lengths.
  [[nodiscard]] const Affine& normalToWorld() const { return normalToWorld_; }
  /// About how many pixels a box of object space spans, were it facing the eye.
  [[nodiscard]] float pixelsAcross(const Box3f& box) const;

  /// From object to raster space, at even times across the shutter; only one if nothing moves.
  [[nodiscard]] const std::vector<Affine>& keys() const { return keys_; }
  [[nodiscard]] bool deforms() const { return surfaces_.size() > 1; }
  /// The one at mid-shutter; then, if the mesh deforms, one for each key.
  [[nodiscard]] const std::vector<const Surface*>& surfaces() const { return surfaces_; }

 private:
  struct Posed {
    std::shared_ptr<const Pose> pose;
    std::unique_ptr<const Surface> surface;
  };

  void addSurface(std::shared_ptr<const Pose> pose, const ParallelFor& parallelFor);
  void placeAtMidShutter(const Object& object);
  void chooseRate(const Object& object, const Finish& finish);
  void placeKeys(const Object& object, const ParallelFor& parallelFor);
  [[nodiscard]] int detailOf(int block) const;

  const Shot& shot_;
  std::shared_ptr<const Geometry> geometry_;
  std::vector<Posed> posed_;
  std::vector<const Surface*> surfaces_;
  std::vector<Affine> keys_;
  std::vector<uint8_t> details_;
  const Displacement* displacement_;
  DiceRate rate_;
  Affine toRaster_, toWorld_, normalToWorld_;
  float pixelsPerUnit_ = 0;  ///< Along the most stretched axis, at distance 1.
  float uncutLength_ = -1;   ///< In object space.
  bool seamless_;            ///< Faces get the same bits on the edges that they share, and need no owners for them.
  bool doubleSided_, mirrored_ = false;
};

}  // namespace olema
