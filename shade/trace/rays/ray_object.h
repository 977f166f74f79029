// An object as rays see it: a proxy, placed across the shutter.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/affine.h"
#include "shade/shader.h"
#include "shade/trace/point_material.h"
#include "shade/trace/rays/ray.h"
#include "shade/trace/rays/ray_shape.h"
#include "shade/trace/rays/triangle.h"

namespace olema {

class OpacityMap;

constexpr float kUsualClearance = 2e-5F;

/// A triangle in the world, and its unit normal on the front.
struct PlacedTriangle {
  Triangle corners;
  Vec3f normal;
};

/// Results are in the space of SurfacePoints::position, and computed here: Embree says only which triangle a ray hits.
struct RayObject {
  [[nodiscard]] const RayMesh& mesh() const { return shape->mesh(); }
  [[nodiscard]] bool moves() const { return placings.size() > 1 || mesh().poses.size() > 1; }

  [[nodiscard]] bool isGlass() const { return opacityMap && shader->material().layers().glass; }
  [[nodiscard]] bool isSolidGlass() const { return isGlass() && !shader->material().layers().thinWalled; }
  [[nodiscard]] bool isOpaque() const { return !opacityMap && shader->material().uniformOpacity() == 1; }
  [[nodiscard]] Affine placingAt(float time) const;
  [[nodiscard]] Triangle objectTriangle(int triangle, float time) const;
  [[nodiscard]] Vec3f vertexAt(int vertex, float time) const;
  [[nodiscard]] Triangle triangleAt(int triangle, float time) const;
  [[nodiscard]] PlacedTriangle placedAt(int triangle, float time) const {
    if (!placedTriangles.empty()) return placedTriangles[triangle];
    const Triangle corners = triangleAt(triangle, time);
    return {corners, faceNormalOf(corners)};
  }
  /// Of unit length, on the front.
  [[nodiscard]] Vec3f faceNormalOf(const Triangle& corners) const;
  /// The same for the normals at the corners. `faceNormal` stands in for those that the mesh lacks.
  [[nodiscard]] Triangle cornerNormals(int triangle, float time, const Vec3f& faceNormal) const;

  [[nodiscard]] Hit hitAt(const MeshPoint& point, float time) const;
  [[nodiscard]] RayOrigin originAt(const MeshPoint& point, float time, bool back) const;
  /// The same with the face's normal for the smooth one, which is all that a gather ray needs.
  [[nodiscard]] RayOrigin flatOriginAt(const MeshPoint& point, float time, bool back) const;

  [[nodiscard]] float opacityAt(int triangle, const Vec2f& weights) const {
    return opacityMap ? mappedOpacityAt(triangle, weights) : *shader->material().uniformOpacity();
  }
  [[nodiscard]] float mappedOpacityAt(int triangle, const Vec2f& weights) const;

  std::shared_ptr<const RayShape> shape;  ///< Null for an object that draws nothing.
  std::vector<Affine> placings;           ///< At even times across the shutter; only one if it stands still.
  const Shader* shader = nullptr;
  bool doubleSided = true, mirrored = false;
  Rect window{};            ///< The pixels of the frame that its box covers, which say how many rays will enter that.
  bool isFollowed = false;  ///< By the camera.
  bool hasSlicesInPlace = false;                 ///< It may be lit at several moments, where its light changes.
  float clearancePerDistance = kUsualClearance;  ///< How far off it rays start, for each unit from the eye.
  std::shared_ptr<const OpacityMap> opacityMap =
      nullptr;  ///< Null if the material's opacity is uniform, and it is no glass.

  // Set by the RayScene.
  std::optional<BounceMaterial> uniformBounce = std::nullopt;
  std::vector<PlacedTriangle> placedTriangles{};  ///< Only for a small mesh that stands still.
};

/// A triangle at one time, from which many rays may leave.
class Facet {
 public:
  Facet() = default;
  Facet(const RayObject& object, int triangle, float time, bool isSmooth = true);

  [[nodiscard]] const PlacedTriangle& placed() const { return placed_; }
  /// At its corners, on the front.
  [[nodiscard]] Triangle normals() const {
    return isSmooth_ ? normals_ : Triangle{placed_.normal, placed_.normal, placed_.normal};
  }
  [[nodiscard]] RayOrigin originAt(const Vec2f& weights, bool back) const;

 private:
  PlacedTriangle placed_;
  float rounding_;  ///< How far off its plane a point may be computed to lie.
  float clearancePerDistance_;
  bool isSmooth_;
  Triangle normals_;  ///< On the front, if it is smooth.
  float tilt_;
};

}  // namespace olema
