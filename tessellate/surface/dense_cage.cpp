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
std::vector<Vec3f> limitPositions(const Mesh& mesh, Subdivision scheme) {
  struct Ring {
    Vec3f toEdges{0}, toFaces{0};   ///< Sums of the ways to their middles.
    int valence = 0, unpaired = 0;  ///< Round an inner vertex each neighbour comes twice, and cancels.
  };
  std::vector<Vec3f> positions = mesh.rest.positions;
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

}  // namespace

bool DenseCage::mayStandIn(const Object& object, bool displaced) {
  if (!object.mesh || object.subdivision == Subdivision::kNone || object.mesh->faceCount() < kManyPolygons) {
    return false;
  }
  const SubdivisionTags& tags = object.mesh->tags;
  return tags.creases.empty() && tags.corners.empty() && tags.holes.empty() &&
         object.boundaryRule() != SubdivisionTags::Boundary::kNone && !displaced && !object.pose.moves() &&
         !object.pose.at(0);
}

DenseCage::DenseCage(const Mesh& mesh, Subdivision scheme)
    : mesh_(mesh), scheme_(scheme), normals_(mesh.rest.positions.size(), Vec3f(0)) {
  const std::vector<Vec3f>& positions = mesh.rest.positions;
  for (int polygon = 0; polygon < mesh.faceCount(); ++polygon) {
    const Vec3f first = positions[mesh.faceVertices(polygon).front()];
    Vec3f area(0);
    forEachEdge(mesh, polygon,
                [&](int from, int to) { area += (positions[from] - first).cross(positions[to] - first); });
    for (const int vertex : mesh.faceVertices(polygon)) normals_[vertex] += area;
  }
  for (size_t vertex = 0; vertex < positions.size(); ++vertex) {
    normals_[vertex].normalize();
    box_.extendBy(positions[vertex]);
  }
  for (int polygon = 0; polygon < mesh.faceCount(); ++polygon) {
    forEachEdge(mesh, polygon, [&](int from, int to) {
      const Vec3f edge = positions[to] - positions[from];
      longestEdge_ = std::max(longestEdge_, std::sqrt(edge.length2()));
      sag_ = std::max(sag_, std::abs(edge.dot(normals_[from])));
    });
  }
}

std::shared_ptr<const Mesh> DenseCage::standIn(const Object& object, const Shot& shot) const {
  for (const double fraction : {0.0, 0.5, 1.0}) {
    const Mat4d toWorld = object.objectToWorld.at(shot.camera.timeAt(fraction));
    const Affine toRaster(toWorld * shot.worldToRaster(shot.camera.timeAt(fraction)));
    const float pixelsPerUnit = shot.pixelsPerUnit(toWorld) / shot.nearestDistanceOf(toRaster(box_));
    const float sag = sag_ * pixelsPerUnit, edge = longestEdge_ * pixelsPerUnit;
    if (!(sag <= kMaxSag && edge <= kMaxEdge && sag * edge <= kMaxSagTimesEdge)) return nullptr;
  }
  return polygons_->get([&] {
    auto smooth = std::make_shared<Mesh>(mesh_);
    smooth->rest.positions = limitPositions(mesh_, scheme_);
    smooth->rest.normals = normals_;
    smooth->cornerNormals = mesh_.cornerVertices;
    return smooth;
  });
}

}  // namespace olema
