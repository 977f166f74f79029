#include "tessellate/surface/polygons.h"

#include <utility>

#include "tessellate/surface/bilinear.h"
#include "tessellate/surface/polygon_faces.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tessellate/surface/polygons.cpp"
#include <hwy/foreach_target.h>

#include "tessellate/points-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

HWY_INLINE std::array<Vec3f, 4> cornerPositions(const Mesh& mesh, const Pose& pose, const Face& face) {
  const auto at = [&](int corner) { return pose.positions[mesh.cornerVertices[face.corners[corner]]]; };
  return {at(0), at(1), at(2), at(3)};
}

/// Of unit length, and on the front whichever way the file has them.
HWY_INLINE std::array<Vec3f, 4> cornerNormals(const Mesh& mesh, const Pose& pose, const Face& face) {
  const std::array<Vec3f, 4> p = cornerPositions(mesh, pose, face);
  const auto unit = [](const Vec3d& v) { return Vec3f(v * (1 / std::sqrt(std::max(v.length2(), 1e-300)))); };
  const Vec3d across = Vec3d(p[2] - p[0]).cross(Vec3d(p[3] - p[1]));
  std::array<Vec3f, 4> normals;
  for (int i = 0; i < 4; ++i) {
    const Vec3f given = pose.normals.empty() ? Vec3f(0) : pose.normals[mesh.cornerNormals[face.corners[i]]];
    // Most files have them of unit length already.
    normals[i] = std::abs(given.length2() - 1) < 1e-3F ? given
                 : given != Vec3f(0)                   ? unit(Vec3d(given))
                 : pose.normals.empty() && i > 0       ? normals[0]
                                                       : unit(across);
  }
  if (across.dot(normals[0] + normals[1] + normals[2] + normals[3]) < 0) {
    for (Vec3f& normal : normals) normal = -normal;
  }
  return normals;
}

/// A face's normals are two misses of the cache away, and those of many faces can be on their way at once.
HWY_INLINE void prefetchNormals(const Topology& topology, const Pose& pose, const FacePoints& points) {
  constexpr int kFewestPointsOfAFace = 4;
  for (int i = 0; i < points.count && !pose.normals.empty(); i += kFewestPointsOfAFace) {
    const Face& face = topology.face(points.face[i]);
    for (int corner = 0; corner < 3; ++corner) {
      __builtin_prefetch(&pose.normals[topology.mesh().cornerNormals[face.corners[corner]]]);
    }
  }
}

void evaluatePolygons(const Topology& topology, const Pose& pose, const FacePoints& points, Column3& positions,
                      Column3* normals) {
  const Mesh& mesh = topology.mesh();
  if (normals) prefetchNormals(topology, pose, points);
  int known = -1;
  std::array<Vec3f, 4> corners, atCorners;
  for (int i = 0; i < points.count; i += kLanes) {
    const CornerWeights weights(topology, points, i, 1 << kFaceBits);
    Float3 position = broadcast(Vec3f(0)), normal = position;
    forEachKindOfLane(points, i, [&](int point) {
      if (std::exchange(known, points.face[point]) != points.face[point]) {
        corners = cornerPositions(mesh, pose, topology.face(known));
        if (normals) atCorners = cornerNormals(mesh, pose, topology.face(known));
      }
      const Mask onFace = load(&points.face[i]) == known;
      position = select(onFace, weights.mix(corners), position);
      if (normals) normal = select(onFace, weights.mix(atCorners), normal);
      return onFace;
    });
    store(position, positions, i);
    if (normals) store(normalize(normal), *normals, i);
  }
}

void boundPolygon(const Topology& topology, const Pose& pose, const FaceLine& diagonal, Box3f& positions,
                  Box3f* normals) {
  const Face& face = topology.face(diagonal.face);
  if (diagonal.face >= topology.faceCount()) {
    return positions.extendBy(boundTrianglePair(cornerPositions(topology.mesh(), pose, face), diagonal, face.size()));
  }
  positions.extendBy(boundBilinear(cornerPositions(topology.mesh(), pose, face), diagonal, face.size()));
  if (!normals) return;
  const Box3f directions = boundBilinear(cornerNormals(topology.mesh(), pose, face), diagonal, face.size());
  normals->extendBy(boundUnitVectors(directions, 0));
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {
namespace {

HWY_EXPORT(evaluatePolygons);
HWY_EXPORT(boundPolygon);

class PolygonSurface : public Surface {
 public:
  PolygonSurface(const Topology& topology, const Pose& pose, std::vector<Box3f> boxes)
      : Surface(std::move(boxes)), topology_(topology), pose_(pose) {}

  void evaluate(const FacePoints& points, Details /*details*/, Column3& positions, Column3* normals) const override {
    HWY_DYNAMIC_DISPATCH(evaluatePolygons)(topology_, pose_, points, positions, normals);
  }
  void bound(const FaceLine& diagonal, Details /*details*/, Box3f& positions, Box3f* normals) const override {
    HWY_DYNAMIC_DISPATCH(boundPolygon)(topology_, pose_, diagonal, positions, normals);
  }

  [[nodiscard]] float edgeLength(int from, int to) const override {
    return std::sqrt((pose_.positions[to] - pose_.positions[from]).length2());
  }

 private:
  const Topology& topology_;
  const Pose& pose_;
};

class PolygonTopology : public Topology {
 public:
  PolygonTopology(const Mesh& mesh, const ParallelFor& parallelFor)
      : Topology(mesh, polygonFaces(mesh, parallelFor), parallelFor) {
    pairTriangles(parallelFor);
  }

  [[nodiscard]] bool isPolygonal() const override { return true; }

  [[nodiscard]] std::unique_ptr<const Surface> surface(const Pose& pose,
                                                       const ParallelFor& parallelFor) const override {
    const auto leafBox = [&](const FaceTree::Node& leaf) {
      Box3f box;
      for (int i = leaf.begin; i < leaf.end; ++i) {
        // A pair is drawn with its first triangle.
        const std::optional<int> pair = pairs().indexOf(i);
        const Face& drawn = pair && pairs()[*pair].first == i ? pairs()[*pair].quad : face(i);
        for (const int corner : drawn.corners) box.extendBy(pose.positions[mesh().cornerVertices[corner]]);
      }
      return box;
    };
    return std::make_unique<PolygonSurface>(*this, pose, tree().fitBoxes(leafBox, parallelFor));
  }
};

}  // namespace

std::unique_ptr<const Topology> makePolygonTopology(const Mesh& mesh, const ParallelFor& parallelFor) {
  return std::make_unique<PolygonTopology>(mesh, parallelFor);
}

}  // namespace olema
#endif
