// Curves and points. Only the half of a tube or a ball that faces the eye is diced, so each view has its own surface.
#pragma once

#include "tessellate/shot.h"
#include "tessellate/split/dice_rate.h"
#include "tessellate/surface/topology.h"

namespace olema {

/// How an instance is seen, in its own space.
struct FacingView {
  [[nodiscard]] Vec3f towardsEye(const Vec3f& point) const { return eye - point * perspective; }
  [[nodiscard]] float pixelsPerUnitAt(const Vec3f& point) const {
    return pixelsPerUnit / shot->distanceOf(toRaster(point));
  }
  /// An axis that is far from the line of sight, and the same at every motion key.
  [[nodiscard]] Vec3f upAt(const Vec3f& point) const {
    const Vec3f sight = unit(middleEye - point * perspective);
    return std::abs(sight.y) < 0.7F ? Vec3f(0, 1, 0) : Vec3f(1, 0, 0);
  }
  /// In pixels.
  [[nodiscard]] float sampleLengthAt(const Vec3f& point) const {
    const Projection& projection = shot->projection;
    const float depth = std::max(toRaster(point).z, projection.nearClip());
    return rate.lengthFor(std::abs(projection.shift(1 / depth)) / kSubpixels, 0);
  }

  Vec3f eye{0, 0, 1};  ///< Without perspective, the way to it.
  float perspective = 0;

  // Sizes are those at mid-shutter, so that all motion keys have one lattice.
  Vec3f middleEye{0, 0, 1};
  const Pose* measured = nullptr;
  const Shot* shot = nullptr;
  Affine toRaster{};
  float pixelsPerUnit = 0;
  DiceRate rate{};
};

/// A topology's own has only its boxes. It can be evaluated once it is `seenFrom` somewhere.
class FacingSurface : public Surface {
 public:
  /// More than this are left to the splitter, which halves and measures.
  static constexpr int kMostQuads = 1024;

  [[nodiscard]] virtual std::unique_ptr<const FacingSurface> seenFrom(const FacingView& view) const = 0;
  [[nodiscard]] const FacingView& view() const { return view_; }
  /// How many a face needs along u and along v.
  [[nodiscard]] virtual Imath::V2i quadsOf(int face) const = 0;
  /// Along a curve. The fourth is how far a shading sample spans its width: 1 for all of it.
  virtual void findTangents(const FacePoints& /*points*/, std::array<Column, 4>& tangents) const { tangents = {}; }
  [[nodiscard]] float edgeLength(int /*from*/, int /*to*/) const override { return std::numeric_limits<float>::max(); }

 protected:
  FacingSurface(const Topology& topology, const Pose& pose, std::vector<Box3f> boxes)
      : Surface(std::move(boxes)), topology_(topology), pose_(pose) {}

  /// A NaN gives 1.
  static int quadsFor(float wanted) { return wanted > 1 ? int(std::ceil(std::min(wanted, kMostQuads + 1.0F))) : 1; }

  /// Pads the column's last vector with ones.
  template <class ValueOf>
  static void fillByFace(const FacePoints& points, Column& column, ValueOf valueOf) {
    for (int i = 0; i < points.count; ++i) {
      column[i] = i > 0 && points.face[i] == points.face[i - 1] ? column[i - 1] : valueOf(points.face[i]);
    }
    std::fill_n(&column[points.count], kMaxLanes, 1.0F);
  }

  const Topology& topology_;
  const Pose& pose_;
  FacingView view_;
};

/// The mesh must outlive it.
std::unique_ptr<const Topology> makeFacingTopology(const Mesh& mesh, const ParallelFor& parallelFor);

std::unique_ptr<const Surface> makeCurveSurface(const Topology& topology, const Pose& pose, const ParallelFor&);
std::unique_ptr<const Surface> makePointSurface(const Topology& topology, const Pose& pose, const ParallelFor&);

}  // namespace olema
