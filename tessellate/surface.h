// What the splitter and dicer know of any kind of geometry.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "tessellate/face_tree.h"
#include "tessellate/lazy.h"
#include "tessellate/seams.h"
#include "tessellate/sharp_edges.h"

namespace olema {

/// For each block of faces, how often its longest edge can be halved before the picture no longer shows the halves.
using Details = std::span<const uint8_t>;
constexpr int kMaxDetail = 10;

/// Geometry in one pose, in object space. Threads share it.
class Surface {
 public:
  virtual ~Surface() = default;

  /// Each result depends on that point alone, to the last bit. Normals are of unit length, on the front, and may be
  /// null. With normals, points may lie a little outside their face, where the surface goes straight on.
  virtual void evaluate(const FacePoints& points, Details details, Column3& positions, Column3* normals) const = 0;
  /// Extends the boxes to hold what `evaluate` gives anywhere in a rectangle of a face. `normals` may be null.
  virtual void bound(const FaceLine& diagonal, Details details, Box3f& positions, Box3f* normals) const = 0;

  /// About the most that the edge between two of the mesh's vertices can measure. The same either way round.
  [[nodiscard]] virtual float edgeLength(int from, int to) const = 0;

  /// Holds a node of the face tree, at any detail, but for rounding.
  [[nodiscard]] const Box3f& box(int node) const { return boxes_[node]; }

 protected:
  explicit Surface(std::vector<Box3f> boxes) : boxes_(std::move(boxes)) {}

 private:
  std::vector<Box3f> boxes_;
};

/// Hold all of a mesh's uvs, at a z of 0, and all its colours.
struct AttributeBoxes {
  Box3f uvs, colors;
};

/// What all the poses and instances of a mesh have in common. Threads share it. The mesh must outlive it.
class Topology {
 public:
  virtual ~Topology() = default;

  /// The pose and the topology must outlive the surface.
  [[nodiscard]] virtual std::unique_ptr<const Surface> surface(const Pose& pose, const ParallelFor&) const = 0;
  /// Whether edges are straight, and `Details` are of no use.
  [[nodiscard]] virtual bool isPolygonal() const { return false; }

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] const Face& face(int index) const { return faces_[index]; }
  [[nodiscard]] int faceCount() const { return int(faces_.size()); }
  [[nodiscard]] const FaceTree& tree() const { return tree_; }
  [[nodiscard]] const FaceTree::Node& block(int index) const { return tree_.node(tree_.nodeOfBlock(index)); }
  [[nodiscard]] const Seams& seams(int face) const;
  /// In the rest pose.
  [[nodiscard]] float longestEdge(int block) const;
  [[nodiscard]] const AttributeBoxes& attributeBounds() const;
  [[nodiscard]] const SharpEdges& sharpEdges() const {
    return sharpEdges_.get([&] { return SharpEdges(mesh_, isPolygonal()); });
  }
  /// How far its quads are from parallelograms, as a share of their size: the most among a sample of them.
  [[nodiscard]] float twist() const;

 protected:
  Topology(const Mesh& mesh, std::vector<Face> faces, const ParallelFor& parallelFor);

 private:
  const Mesh& mesh_;
  std::vector<Face> faces_;
  FaceTree tree_;
  Lazy<SeamFinder> seamFinder_;
  std::vector<Lazy<std::vector<Seams>>> blockSeams_;
  Lazy<std::vector<float>> longestEdges_;
  Lazy<AttributeBoxes> attributeBounds_;
  Lazy<SharpEdges> sharpEdges_;
};

/// Holds the unit vectors along all those in `directions`; and every unit vector, if one may be under `tooShort`.
Box3f boundUnitVectors(const Box3f& directions, float tooShort);

}  // namespace olema
