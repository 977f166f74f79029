#include "tessellate/surface/dense_cage.h"

#include <utility>

namespace olema {
namespace {

/// Fewer than this are refined in moments.
constexpr int kManyPolygons = 10000;
// In pixels. The limit surface lies within about a quarter of the sag, too near for the change to show.
constexpr float kMaxSag = 0.5F, kMaxEdge = 8;
/// Highlights would jump if normals turned far along edges that are longer than a shading sample.
constexpr float kMaxSagTimesEdge = 0.4F;

template <class Visit>
void forEachEdge(const Mesh& mesh, int polygon, Visit visit) {
  const std::span<const int> vertices = mesh.faceVertices(polygon);
  int from = vertices.back();
  for (const int to : vertices) visit(std::exchange(from, to), to);
}

/// Those on a boundary stay where they are.
std::vector<Vec3f> limitPositions(const Mesh& mesh, std::vector<Vec3f> positions, Subdivision scheme) {
  struct Ring {
    Vec3f toEdges{0}, toFaces{0};   ///< Sums of the ways to their middles.
    int valence = 0, unpaired = 0;  ///< Round an inner vertex each neighbour comes twice, and cancels.
  };
  std::vector<Ring> rings(positions.size());
  for (int polygon = 0; polygon < mesh.faceCount(); ++polygon) {
    const std::span<const int> vertices = mesh.faceVertices(polygon);
    Vec3d middle(0);
    for (const int vertex : vertices) middle += Vec3d(positions[vertex]) / double(vertices.size());
    forEachEdge(mesh, polygon, [&](int from, int to) {
      rings[from].toEdges += (positions[to] - positions[from]) / 2;
      rings[from].toFaces += Vec3f(middle - Vec3d(positions[from]));
      ++rings[from].valence;
      rings[from].unpaired ^= to;
      rings[to].unpaired ^= from;
    });
  }
  for (size_t vertex = 0; vertex < positions.size(); ++vertex) {
    const Ring& ring = rings[vertex];
    if (ring.valence == 0 || ring.unpaired != 0) continue;
    const auto valence = float(ring.valence);
    positions[vertex] +=
        (scheme == Subdivision::kLoop ? ring.toEdges : (ring.toEdges + ring.toFaces) * (4 / (valence + 5))) / valence;
  }
  return positions;
}

std::vector<Vec3f> smoothNormals(const Mesh& mesh, std::span<const Vec3f> positions) {
  std::vector<Vec3f> normals(positions.size(), Vec3f(0));
  for (int polygon = 0; polygon < mesh.faceCount(); ++polygon) {
    const Vec3f first = positions[mesh.faceVertices(polygon).front()];
    Vec3f area(0);
    forEachEdge(mesh, polygon,
                [&](int from, int to) { area += (positions[from] - first).cross(positions[to] - first); });
    for (const int vertex : mesh.faceVertices(polygon)) normals[vertex] += area;
  }
  for (Vec3f& normal : normals) normal.normalize();
  return normals;
}

Pose limitOf(const Mesh& mesh, const Pose& pose, Subdivision scheme) {
  Pose limit{limitPositions(mesh, pose.positions, scheme), smoothNormals(mesh, pose.positions), pose.tangents};
  if (mesh.rest.tangents.empty()) return limit;
  // Tangents are numbered as the file's normals are, so these must be too.
  const std::vector<Vec3f> ofVertex = std::exchange(limit.normals, mesh.rest.normals);
  for (size_t corner = 0; corner < mesh.cornerVertices.size(); ++corner) {
    limit.normals[mesh.cornerNormals[corner]] = ofVertex[mesh.cornerVertices[corner]];
  }
  return limit;
}

}  // namespace

bool DenseCage::mayStandIn(const Object& object, bool displaced) {
  if (!object.mesh || object.subdivision == Subdivision::kNone || object.mesh->faceCount() < kManyPolygons) {
    return false;
  }
  const SubdivisionTags& tags = object.mesh->tags;
  return tags.creases.empty() && tags.corners.empty() && tags.holes.empty() &&
         object.boundaryRule() != SubdivisionTags::Boundary::kNone && !displaced;
}

std::shared_ptr<const Pose> DenseCage::limitPose(const Object& object, const std::shared_ptr<const Pose>& pose) {
  return pose ? std::make_shared<const Pose>(limitOf(*object.mesh, *pose, object.subdivision)) : nullptr;
}

DenseCage::Coarseness::Coarseness(const Mesh& mesh, const Pose& pose) {
  const std::vector<Vec3f> normals = smoothNormals(mesh, pose.positions);
  for (const Vec3f& position : pose.positions) box.extendBy(position);
  for (int polygon = 0; polygon < mesh.faceCount(); ++polygon) {
    forEachEdge(mesh, polygon, [&](int from, int to) {
      const Vec3f edge = pose.positions[to] - pose.positions[from];
      longestEdge = std::max(longestEdge, std::sqrt(edge.length2()));
      sag = std::max(sag, std::abs(edge.dot(normals[from])));
    });
  }
}

bool DenseCage::Coarseness::shows(const Object& object, const Shot& shot) const {
  return std::ranges::any_of(std::array{0.0, 0.5, 1.0}, [&](double fraction) {
    const Mat4d toWorld = object.objectToWorld.at(shot.camera.timeAt(fraction));
    const Affine toRaster(toWorld * shot.worldToRaster(shot.camera.timeAt(fraction)));
    const float pixelsPerUnit = shot.pixelsPerUnit(toWorld) / shot.nearestDistanceOf(toRaster(box));
    const float sagPixels = sag * pixelsPerUnit, edgePixels = longestEdge * pixelsPerUnit;
    return !(sagPixels <= kMaxSag && edgePixels <= kMaxEdge && sagPixels * edgePixels <= kMaxSagTimesEdge);
  });
}

Object DenseCage::standIn(const Object& object, const Shot& shot) const {
  const Mesh& mesh = *object.mesh;
  const std::shared_ptr<const Pose> pose = object.pose.at(shot.camera.midShutter());
  if ((pose ? Coarseness(mesh, *pose) : atRest_).shows(object, shot)) return object;

  Object polygons = object;
  polygons.subdivision = Subdivision::kNone;
  polygons.mesh = polygons_->get([&] {
    auto smooth = std::make_shared<Mesh>(mesh);
    smooth->rest = limitOf(mesh, mesh.rest, object.subdivision);
    if (mesh.rest.tangents.empty()) smooth->cornerNormals = mesh.cornerVertices;
    return smooth;
  });
  const auto poseAt = [object](double time) { return limitPose(object, object.pose.at(time)); };
  polygons.pose = object.pose.moves() ? decltype(object.pose)(poseAt, object.pose.keyTimes()) : poseAt(0);
  return polygons;
}

}  // namespace olema
