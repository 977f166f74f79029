// An object, placed before one frame's camera.
#pragma once

#include <limits>
#include <memory>
#include <vector>

#include "core/affine.h"
#include "core/grid.h"
#include "tessellate/shading_times.h"
#include "tessellate/shot.h"
#include "tessellate/split/dice_rate.h"
#include "tessellate/split/patch.h"
#include "tessellate/surface/facing/facing_surface.h"
#include "tessellate/surface/surface_cache.h"

namespace olema {

/// What the tessellator needs to know of a material.
struct MaterialTraits {
  const Displacement* displacement = nullptr;
  bool fineDetail = false;      ///< Colour can change faster than the normal does.
  bool filteredDetail = false;  ///< The same, but only through what is averaged over a shading sample.
  float turnTolerance = std::numeric_limits<float>::infinity();  ///< In radians, before its light has changed much.
  bool dependsOnPlace = false;                                   ///< Its light changes as it travels.
  bool isTraced = false;
  bool showsOthers = false;  ///< Sharply, as a mirror or solid glass does.
  bool emits = false;
  bool isOpaque = true;
  bool readsUvs = false;
  bool hasPatterns = false;  ///< With sharp edges, which need shading samples as close as they can have them.
};

/// Depends on the scene and the uncropped view alone. Immutable once it is used. The mesh, shot and displacement must
/// outlive it.
class Instance {
 public:
  static constexpr int kNoFace = -1;

  /// The geometry has the object's faces.
  Instance(const Object& object, std::shared_ptr<const Geometry> geometry, const MaterialTraits& traits,
           const Shot& shot, const ParallelFor& parallelFor);
  /// The surface of `earlier`, at the same detail, as another frame places, poses and displaces it. Its points can be
  /// evaluated, but it cannot be diced. `earlier` must outlive it.
  Instance(const Instance& earlier, const Object& object, const Displacement* displacement, const Shot& shot);

  /// Another subset of the same mesh, which has faces too. The two are diced alike, so no sample slips between them.
  [[nodiscard]] Instance withSubsetOf(const Object& sibling) const;

  /// Before it is used: the most `shadingTimesOfOthers` of any instance.
  void allowForFollowed(int times);

  [[nodiscard]] const Shot& shot() const { return shot_; }
  [[nodiscard]] const std::shared_ptr<const Geometry>& geometry() const { return geometry_; }
  [[nodiscard]] const Topology& topology() const { return *geometry_->topology; }
  /// The node of the face tree that has the faces that it shows.
  [[nodiscard]] int root() const { return root_; }
  /// Holds those at mid-shutter, undisplaced.
  [[nodiscard]] const Box3f& box() const { return surface().box(root_); }
  [[nodiscard]] Details details() const { return *details_; }
  /// The instance that the camera sees: this one, or that from which it was made.
  [[nodiscard]] const Instance& original() const { return original_ ? *original_ : *this; }
  [[nodiscard]] const Displacement* displacement() const { return displacement_; }
  [[nodiscard]] const DiceRate& rate() const { return rate_; }
  [[nodiscard]] int shadingTimes() const { return shadingTimes_.own; }
  [[nodiscard]] bool isShadedInPlace() const { return shadingTimes_.inPlace; }
  /// Above 1 if the camera follows it.
  [[nodiscard]] int shadingTimesOfOthers() const { return shadingTimes_.ofOthers; }
  [[nodiscard]] const ViewBudget& viewBudget() const { return viewBudget_; }
  /// Faces get the same bits on the edges that they share, and need no owners for them.
  [[nodiscard]] bool isSeamless() const { return seamless_; }
  [[nodiscard]] bool doubleSided() const { return doubleSided_; }
  [[nodiscard]] bool mirrored() const { return mirrored_; }

  /// Whether it is opaque polygons that are costly to shade.
  [[nodiscard]] bool drawsBacksLater() const { return drawsBacksLater_; }
  /// Of a polygon, in object space at mid-shutter.
  [[nodiscard]] std::array<Vec3f, 4> cornersOf(int face) const {
    const std::array<int, 4>& corners = topology().face(face).corners;
    const auto at = [&](int i) { return pose().positions[topology().mesh().cornerVertices[corners[i]]]; };
    return {at(0), at(1), at(2), at(3)};
  }
  /// Of a seamless one.
  [[nodiscard]] bool isTurnedAway(int face) const;
  /// What is drawn for a face of the tree: itself; or for a pair of triangles, their quad and kNoFace.
  [[nodiscard]] int drawnFor(int face) const;
  /// A face's corners are three misses of the cache away, and those of many can be on their way at once.
  void prefetchCorners(std::span<const int> faces) const;
  /// The sides that are plainly too short to cut are decided already, so a far mesh is never measured.
  [[nodiscard]] Patch patchOf(int index) const;

  // At mid-shutter, where shading happens.
  [[nodiscard]] const Surface& surface() const { return *surfaces_[0]; }
  /// The same if it is curves or points, and otherwise null.
  [[nodiscard]] const FacingSurface* facing() const { return facing_; }
  [[nodiscard]] const Affine& toRaster() const { return toRaster_; }
  /// To world axes, with the eye at the origin.
  [[nodiscard]] const Affine& toWorld() const { return toWorld_; }
  /// The same in full precision.
  [[nodiscard]] const Mat4d& placing() const { return placing_; }
  /// Does not keep lengths.
  [[nodiscard]] const Affine& normalToWorld() const { return normalToWorld_; }
  /// Along the most stretched axis, at distance 1.
  [[nodiscard]] float pixelsPerUnit() const { return pixelsPerUnit_; }
  /// The width of a shading sample in object space, at distance 1.
  [[nodiscard]] float stepPerDistance() const { return rate_.sharp / std::max(pixelsPerUnit_, 1e-20F); }
  /// About the most pixels that part two nearby points of object space, whichever way they were turned.
  [[nodiscard]] float mostPixelsBetween(const Vec3f& from, const Vec3f& to) const;
  /// About how many pixels a box of object space spans, were it facing the eye.
  [[nodiscard]] float pixelsAcross(const Box3f& box) const;
  /// The most that it could span, at the times for which it is diced. Dearer, and never NaN.
  [[nodiscard]] float mostPixelsAcross(const Box3f& box) const;

  /// From object to raster space, at even times across the shutter; only one if nothing moves.
  [[nodiscard]] const std::vector<Affine>& keys() const { return keys_; }
  /// As `toWorld`, at even times across the shutter; none if the surface stands still in the world. There are as many
  /// as there are keys, unless the camera moves with it.
  [[nodiscard]] const std::vector<Mat4d>& placings() const { return placings_; }
  /// For each of those, from the camera's raster space at that time to the space of `toWorld`.
  [[nodiscard]] const std::vector<Affine>& rasterToWorld() const { return rasterToWorld_; }
  [[nodiscard]] bool deforms() const { return surfaces_.size() > 1; }
  /// The one at mid-shutter; then, if the mesh deforms, one for each key.
  [[nodiscard]] const std::vector<const Surface*>& surfaces() const { return surfaces_; }
  /// That of one of those surfaces; null for the mesh at rest.
  [[nodiscard]] std::shared_ptr<const Pose> poseOf(const Surface& surface) const;

  /// At mid-shutter.
  [[nodiscard]] const Pose& pose() const {
    return posed_.empty() || !posed_[0].pose ? topology().mesh().rest : *posed_[0].pose;
  }

 private:
  struct Posed {
    std::shared_ptr<const Pose> pose;
    std::shared_ptr<const Surface> surface;
  };

  void addSurface(std::shared_ptr<const Pose> pose, const ParallelFor& parallelFor);
  void placeAtMidShutter(const Object& object);
  void chooseRate(float shadingRate, const MaterialTraits& traits);
  void chooseFlatRate(const Object& object, const MaterialTraits& traits);
  void simplifyDisplacement();
  void placeKeys(const Object& object, const ParallelFor& parallelFor);
  void faceTheEye(const Object& object);
  [[nodiscard]] Patch facingPatchOf(int index) const;
  [[nodiscard]] float detailOf(int block) const;

  const Shot& shot_;
  std::shared_ptr<const Geometry> geometry_;
  std::vector<Posed> posed_;
  std::vector<const Surface*> surfaces_;
  const FacingSurface* facing_ = nullptr;
  std::vector<Affine> keys_, rasterToWorld_;
  Mat4d placing_;
  std::vector<Mat4d> placings_;
  std::shared_ptr<std::vector<float>> details_ = std::make_shared<std::vector<float>>();
  int root_;
  ShadingTimes shadingTimes_;
  ViewBudget viewBudget_;
  const Instance* original_ = nullptr;
  const Displacement* displacement_;
  DiceRate rate_;
  Affine toRaster_, toWorld_, normalToWorld_;
  Vec3f eye_{0};  ///< In object space.
  float pixelsPerUnit_ = 0;
  float pairError_ = 0, pairKink_ = 0;  ///< Below either, a pair of triangles is drawn as a quad.
  float uncutLength_ = -1;              ///< In object space.
  bool seamless_;
  bool doubleSided_, mirrored_ = false, drawsBacksLater_ = false;
};

}  // namespace olema
