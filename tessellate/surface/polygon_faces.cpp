#include "tessellate/surface/polygon_faces.h"

#include <algorithm>

namespace olema {
namespace {

/// A polygon laid flat, counter-clockwise, as a ring from which ears are cut.
class Outline {
 public:
  void reset(const Mesh& mesh, int polygon) {
    const std::span<const int> vertices = mesh.faceVertices(polygon);
    const int count = int(vertices.size());
    const auto position = [&](int i) {
      return Vec3d(mesh.rest.positions[vertices[i % count]]) - Vec3d(mesh.rest.positions[vertices[0]]);
    };
    Vec3d normal(0);
    for (int i = 1; i + 1 < count; ++i) normal += position(i).cross(position(i + 1));
    const int axis = Imath::Box3d(Vec3d(0), normal * normal).majorAxis();

    corners_.clear();
    for (int i = 0; i < count; ++i) {
      const Vec3d p = position(i);
      const Vec2d flat(p[(axis + 1) % 3], normal[axis] < 0 ? -p[(axis + 2) % 3] : p[(axis + 2) % 3]);
      corners_.push_back({flat, (i + count - 1) % count, (i + 1) % count});
    }
    dents_.clear();
    for (int i = 0; i < count; ++i) {
      if (turnAt(i) <= 0) dents_.push_back(i);
    }
  }

  [[nodiscard]] bool isConvex() const { return dents_.empty(); }

  /// Calls `add` with the corners of each triangle. An outline that crosses itself still gives its full number.
  template <class Add>
  void triangulate(Add add) {
    int tip = 0;
    for (int left = int(corners_.size()), tried = 0; left > 2;) {
      const Corner corner = corners_[tip];
      if (++tried <= left && (corner.ruledOut || !isEar(tip))) {
        corners_[tip].ruledOut = true;
        tip = corner.next;
        continue;
      }
      add(corner.previous, tip, corner.next);
      corners_[corner.previous].next = corner.next;
      corners_[corner.next].previous = corner.previous;
      corners_[corner.previous].ruledOut = corners_[corner.next].ruledOut = false;
      std::erase_if(dents_, [&](int dent) { return dent == tip || turnAt(dent) > 0; });
      // Skipping a corner gives fat triangles, where a fan would give slivers.
      tip = corners_[corner.next].next;
      tried = 0;
      --left;
    }
  }

 private:
  struct Corner {
    Vec2d at;
    int previous, next;
    bool ruledOut = false;  ///< It is no ear, and cannot become one until a neighbour is cut.
  };

  static double turn(const Vec2d& a, const Vec2d& b, const Vec2d& c) { return (b - a).cross(c - a); }
  [[nodiscard]] double turnAt(int i) const {
    return turn(corners_[corners_[i].previous].at, corners_[i].at, corners_[corners_[i].next].at);
  }

  [[nodiscard]] bool isEar(int tip) const {
    const Vec2d &a = corners_[corners_[tip].previous].at, &b = corners_[tip].at, &c = corners_[corners_[tip].next].at;
    return turn(a, b, c) > 0 && std::ranges::none_of(dents_, [&](int dent) {
             const Vec2d& p = corners_[dent].at;
             return p != a && p != b && p != c && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0;
           });
  }

  std::vector<Corner> corners_;
  std::vector<int> dents_;  ///< The corners that are not convex; only these can lie in an ear.
};

/// The shortest edge goes opposite the repeated corner. Two long edges that crossed would multiply their segments.
Face triangleFace(const Mesh& mesh, int polygon, int a, int b, int c) {
  const auto squaredLength = [&](int from, int to) {
    return (mesh.rest.positions[mesh.cornerVertices[to]] - mesh.rest.positions[mesh.cornerVertices[from]]).length2();
  };
  const float ab = squaredLength(a, b), bc = squaredLength(b, c), ca = squaredLength(c, a);
  if (ab <= std::min(bc, ca)) return {polygon, {a, b, c, c}};
  return bc <= ca ? Face{polygon, {b, c, a, a}} : Face{polygon, {c, a, b, b}};
}

}  // namespace

std::vector<Face> polygonFaces(const Mesh& mesh, const ParallelFor& parallelFor) {
  // Each polygon has room for its triangles. A quad that stays whole leaves a gap.
  constexpr int kGap = -1;
  std::vector<Face> faces(mesh.cornerVertices.size() - 2 * size_t(mesh.faceCount()));
  parallelFor(mesh.faceCount(), [&](int begin, int end) {
    Outline outline;
    for (int polygon = begin; polygon < end; ++polygon) {
      const int first = mesh.faceStarts[polygon], count = mesh.faceStarts[polygon + 1] - first;
      Face* next = &faces[first - 2 * polygon];
      const auto addTriangle = [&](int a, int b, int c) {
        *next++ = triangleFace(mesh, polygon, first + a, first + b, first + c);
      };
      if (count == 3) {
        addTriangle(0, 1, 2);
        continue;
      }
      outline.reset(mesh, polygon);
      if (count == 4 && outline.isConvex()) {
        next[0] = {polygon, {first, first + 1, first + 2, first + 3}};
        next[1].polygon = kGap;
      } else {
        outline.triangulate(addTriangle);
      }
    }
  });
  std::erase_if(faces, [](const Face& face) { return face.polygon == kGap; });
  return faces;
}

std::vector<Face> quadFaces(const Mesh& mesh) {
  std::vector<Face> faces(mesh.faceCount());
  for (int i = 0; i < mesh.faceCount(); ++i) faces[i] = {i, {4 * i, 4 * i + 1, 4 * i + 2, 4 * i + 3}};
  return faces;
}

}  // namespace olema
