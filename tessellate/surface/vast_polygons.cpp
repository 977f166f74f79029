#include "tessellate/surface/vast_polygons.h"

#include <ImathBoxAlgo.h>

#include <algorithm>
#include <map>

#include "tessellate/surface/attributes.h"
#include "tessellate/surface/mesh_limits.h"
#include "tessellate/surface/polygon_faces.h"

namespace olema {
namespace {

// Lengths over the eye's distance from the mesh. Past the first, rounding nears a third of a pixel.
constexpr double kVastEdge = 4096, kFineEdge = 128;
/// More would take long to search, and a mesh that has more has small ones.
constexpr int kMostFacesToCut = 65536;

/// Halves each edge that is long beside its distance from the eye. That depends on the edge alone, so the triangles on
/// its two sides agree.
class Bisector {
 public:
  Bisector(const Mesh& from, const Mat4d& fromEye, double nearest)
      : from_(from), fromEye_(fromEye), shortest_(kFineEdge * nearest), cut_(from) {
    for (std::vector<int>* list : {&cut_.cornerVertices, &cut_.cornerNormals, &cut_.cornerUvs, &cut_.faceSubsets}) {
      list->clear();
    }
    cut_.faceStarts = {0};
    cut_.tags = {};
    positions_.assign(from.rest.positions.begin(), from.rest.positions.end());
  }

  void add(const Face& face) {
    face_ = face;
    std::vector<Corner> corners;
    corners.reserve(4);
    for (int i = 0; i < (face.corners[2] == face.corners[3] ? 3 : 4); ++i) {
      corners.push_back({from_.cornerVertices[face.corners[i]], Vec2d(unitCorner(i))});
    }
    if (!longestToHalve(corners) && (corners.size() == 3 || !needsHalving(corners[0], corners[2]))) {
      return emit(corners);
    }
    bisect({corners[0], corners[1], corners[2]});
    if (corners.size() == 4) bisect({corners[0], corners[2], corners[3]});
  }

  std::shared_ptr<const Mesh> finish() {
    if (positions_.size() == from_.rest.positions.size()) return nullptr;
    cut_.rest.positions.assign(positions_.begin(), positions_.end());
    return std::make_shared<const Mesh>(std::move(cut_));
  }

 private:
  struct Corner {
    int vertex;
    Vec2d place;  ///< On the face. A triangle's corners are at (0, 0), (1, 0) and (1, 1).
  };

  [[nodiscard]] Vec3d seen(const Corner& corner) const { return positions_[corner.vertex] * fromEye_; }

  [[nodiscard]] bool needsHalving(Corner a, Corner b) const {
    if (a.vertex > b.vertex) std::swap(a, b);
    const Vec3d start = seen(a), edge = seen(b) - start;
    const Vec3d nearest = start + edge * std::clamp(-start.dot(edge) / edge.length2(), 0.0, 1.0);
    return edge.length() > std::max(shortest_, 2 * nearest.length());
  }

  /// The corner at which that edge starts.
  [[nodiscard]] std::optional<size_t> longestToHalve(const std::vector<Corner>& corners) const {
    std::optional<size_t> longest;
    double most = 0;
    for (size_t i = 0; i < corners.size(); ++i) {
      const Corner &from = corners[i], &to = corners[(i + 1) % corners.size()];
      const double length = (seen(to) - seen(from)).length();
      if (length > most && needsHalving(from, to)) std::tie(longest, most) = std::pair(i, length);
    }
    return longest;
  }

  void bisect(const std::vector<Corner>& corners) {
    const std::optional<size_t> edge = longestToHalve(corners);
    if (!edge) return emit(corners);
    const Corner &from = corners[*edge], &to = corners[(*edge + 1) % 3], &opposite = corners[(*edge + 2) % 3];
    const auto [known, isNew] = middles_.try_emplace(std::minmax(from.vertex, to.vertex), int(positions_.size()));
    const Corner middle{known->second, (from.place + to.place) / 2};
    if (isNew) addVertex(middle.place);
    bisect({from, middle, opposite});
    bisect({middle, to, opposite});
  }

  /// `indices` gives each corner's value.
  template <class Precise, class Value>
  [[nodiscard]] Precise mixed(const std::vector<Value>& values, const std::vector<int>& indices,
                              const Vec2d& at) const {
    const auto corner = [&](int i) { return Precise(values[indices[face_.corners[i]]]); };
    if (face_.corners[2] == face_.corners[3]) {
      return corner(0) * (1 - at.x) + corner(1) * (at.x - at.y) + corner(2) * at.y;
    }
    return (corner(0) * (1 - at.x) + corner(1) * at.x) * (1 - at.y) +
           (corner(3) * (1 - at.x) + corner(2) * at.x) * at.y;
  }

  void addVertex(const Vec2d& at) {
    positions_.push_back(mixed<Vec3d>(from_.rest.positions, from_.cornerVertices, at));
    if (!from_.colors.empty()) cut_.colors.emplace_back(mixed<Vec3d>(from_.colors, from_.cornerVertices, at));
    if (!from_.alphas.empty()) cut_.alphas.push_back(float(mixed<double>(from_.alphas, from_.cornerVertices, at)));
  }

  void emit(const std::vector<Corner>& corners) {
    const auto append = [&]<class Precise>(Precise, const auto& values, const std::vector<int>& indices, auto& to) {
      for (size_t i = 0; i < corners.size() && !values.empty(); ++i) {
        to.emplace_back(mixed<Precise>(values, indices, corners[i].place));
      }
    };
    for (size_t i = 0; i < corners.size(); ++i) {
      cut_.cornerVertices.push_back(corners[i].vertex);
      cut_.cornerUvs.push_back(int(cut_.uvs.size() + (from_.uvs.empty() ? 0 : i)));
      if (from_.uvs.empty()) cut_.uvs.emplace_back(corners[i].place);
      if (!from_.cornerNormals.empty()) cut_.cornerNormals.push_back(int(cut_.rest.normals.size() + i));
    }
    append(Vec2d(), from_.uvs, from_.cornerUvs, cut_.uvs);
    append(Vec2d(), from_.secondUvs, from_.cornerUvs, cut_.secondUvs);
    append(Vec3d(), from_.rest.normals, from_.cornerNormals, cut_.rest.normals);
    append(Imath::V4d(), from_.rest.tangents, from_.cornerNormals, cut_.rest.tangents);
    cut_.faceStarts.push_back(int(cut_.cornerVertices.size()));
    if (!from_.faceSubsets.empty()) cut_.faceSubsets.push_back(from_.subsetOf(face_.polygon));
  }

  const Mesh& from_;
  Mat4d fromEye_;
  double shortest_;
  Mesh cut_;
  Face face_{};
  std::vector<Vec3d> positions_;
  std::map<std::pair<int, int>, int> middles_;
};

}  // namespace

bool VastPolygons::mayNeedCutting(const Object& object) {
  if (!object.mesh) return object.shape == Shape::kPlane || object.shape == Shape::kCube;
  return object.subdivision == Subdivision::kNone && object.mesh->faceCount() <= kMostFacesToCut &&
         !object.pose.moves() && !object.pose.at(0);
}

VastPolygons::VastPolygons(const Mesh& mesh) : mesh_(mesh) {
  for (int polygon = 0; polygon < mesh.faceCount(); ++polygon) {
    Box3f box;
    for (const int vertex : mesh.faceVertices(polygon)) box.extendBy(mesh.rest.positions[vertex]);
    longestEdge_ = std::max(longestEdge_, lengthOf(box.size()));
    box_.extendBy(box);
  }
}

std::shared_ptr<const Mesh> VastPolygons::cutFor(const Object& object, const Shot& shot) const {
  const Mat4d fromEye = object.objectToWorld.at(shot.camera.midShutter()) * Mat4d().setTranslation(-shot.camera.eye());
  const auto distanceOf = [&](const Box3f& box) {
    const Imath::Box3d seen = Imath::transform(Imath::Box3d(box.min, box.max), fromEye);
    // A float has no finer detail than the last of these.
    return std::max({Imath::clip(Vec3d(0), seen).length(), 10 * shot.camera.nearClip, seen.size().length() * 1e-9});
  };
  const double longest = longestEdge_ * shot.pixelsPerUnit(fromEye) / shot.projection.focal();
  if (!(longest > kVastEdge * distanceOf(box_))) return nullptr;

  if (object.mesh) checkMeshLimits(object);
  const std::vector<Face> faces = polygonFaces(mesh_, onThisThread);
  double nearest = longest;
  for (const Face& face : faces) {
    Box3f box;
    for (const Vec3f& corner : restPositionsOf(mesh_, face)) box.extendBy(corner);
    nearest = std::min(nearest, distanceOf(box));
  }
  if (!(longest > kVastEdge * nearest)) return nullptr;
  // A power of two, so that the cuts stay put while the camera creeps.
  Bisector bisector(mesh_, fromEye, std::ldexp(1.0, std::ilogb(nearest)));
  for (const Face& face : faces) bisector.add(face);
  return bisector.finish();
}

}  // namespace olema
