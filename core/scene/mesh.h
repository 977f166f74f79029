// A polygon mesh, a subdivision cage, curves or points, as a file gives them.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/math.h"

namespace olema {

/// OpenSubdiv's tags. A sharpness of 10 is fully sharp.
struct SubdivisionTags {
  struct Crease {
    int from, to;
    float sharpness;
  };
  struct Corner {
    int vertex;
    float sharpness;
  };
  enum class Boundary { kNone, kEdgesAndCorners, kEdgesOnly };

  std::vector<Crease> creases;  ///< Each lies along an edge of the mesh.
  std::vector<Corner> corners;
  std::vector<int> holes;  ///< Faces.
  Boundary boundary = Boundary::kEdgesAndCorners;
  bool chaikinCreases = false;
};

/// Where a mesh's vertices are at one instant, in object space.
struct Pose {
  std::vector<Vec3f> positions;
  std::vector<Vec3f> normals;  ///< Empty if the file has none. Any length; a zero normal means the face's own.
  /// One for each normal, or none. As in glTF, the bitangent is `cross(normal, xyz) * w`.
  std::vector<Imath::V4f> tangents{};
  /// Of curves and points: one for each vertex, or one for all. If there are none, the rest pose's serve.
  std::vector<float> radii{};
};

/// What a mesh's faces stand for. A point at vertex a is the face (a, a, a, a), and a span of a curve from a to b is
/// (a, b, b, a). A curve goes on where one face starts at the vertex at which the last ended.
enum class Primitive { kPolygons, kPoints, kLinearCurves, kBsplineCurves, kCatmullRomCurves };

/// Whoever makes a mesh has checked it: numbers are finite, indices in range, and faces have three corners or more.
/// Immutable once shared; instances and frames share one, and its address is the key to cached topology.
struct Mesh {
  Pose rest;
  std::vector<int> faceStarts{0};  ///< Face f has the corners from faceStarts[f] up to faceStarts[f + 1].
  std::vector<int> cornerVertices;
  std::vector<int> cornerNormals;  ///< Indices of normals; empty exactly when there are none.
  std::vector<int> cornerUvs;      ///< Indices of uvs; empty exactly when there are none.
  std::vector<Vec2f> uvs;
  std::vector<Vec2f> secondUvs;  ///< One for each of `uvs`, or none.
  std::vector<Vec3f> colors;     ///< Linear; one for each vertex, or none.
  std::vector<float> alphas;     ///< From 0 to 1; one for each vertex, or none.
  /// For each face, which of the mesh's materials it has, counted from 0. Empty if all have the first.
  std::vector<int> faceSubsets;
  SubdivisionTags tags;
  Primitive primitive = Primitive::kPolygons;

  [[nodiscard]] bool isPolygons() const { return primitive == Primitive::kPolygons; }
  [[nodiscard]] bool isPoints() const { return primitive == Primitive::kPoints; }
  [[nodiscard]] bool isCurves() const { return primitive >= Primitive::kLinearCurves; }
  [[nodiscard]] float radiusIn(const Pose& pose, int vertex) const {
    const std::vector<float>& radii = pose.radii.empty() ? rest.radii : pose.radii;
    return radii.empty() ? 0 : radii[radii.size() == 1 ? 0 : vertex];
  }

  [[nodiscard]] int faceCount() const { return int(faceStarts.size()) - 1; }
  [[nodiscard]] int subsetOf(int face) const { return faceSubsets.empty() ? 0 : faceSubsets[face]; }
  /// Counter-clockwise when seen from the front.
  [[nodiscard]] std::span<const int> faceVertices(int face) const {
    return {cornerVertices.data() + faceStarts[face], size_t(faceStarts[face + 1] - faceStarts[face])};
  }
};

}  // namespace olema
