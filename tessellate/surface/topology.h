// A mesh's faces, and how they meet.
#pragma once

#include <memory>
#include <vector>

#include "core/lazy.h"
#include "tessellate/surface/face_tree.h"
#include "tessellate/surface/seams.h"
#include "tessellate/surface/sharp_edges.h"
#include "tessellate/surface/surface.h"
#include "tessellate/surface/triangle_pairs.h"

namespace olema {

/// Hold all of a mesh's uvs, at a z of 0, and all its colours.
struct AttributeBoxes {
  Box3f uvs, colors;
};

/// What all the poses and instances of a mesh have in common. Thread-safe. The mesh must outlive it.
class Topology {
 public:
  virtual ~Topology() = default;

  /// The pose and the topology must outlive the surface.
  [[nodiscard]] virtual std::unique_ptr<const Surface> surface(const Pose& pose, const ParallelFor&) const = 0;
  /// Whether a crease or a corner that is made sharp at the detail before is rounded at this one.
  [[nodiscard]] bool roundsCreasesAt(int detail) const { return (roundingDetails_ >> detail & 1) != 0; }
  [[nodiscard]] bool hasSemiSharpCreases() const { return roundingDetails_ != 0; }
  /// Whether edges are straight, and `Details` are of no use.
  [[nodiscard]] virtual bool isPolygonal() const { return false; }

  /// The first or second set of uvs, as the x and y of a surface. Null where they are linear across each polygon.
  [[nodiscard]] virtual const Surface* limitUvs(int /*set*/) const { return nullptr; }

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  /// From `faceCount` on are the quads of `pairs`, which are in no node of the tree and have no seams.
  [[nodiscard]] const Face& face(int index) const {
    return index < faceCount() ? faces_[index] : pairs_[index - faceCount()].quad;
  }
  [[nodiscard]] const TrianglePairs& pairs() const { return pairs_; }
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
  /// How far its quads are from parallelograms, as a fraction of their size: the most among a sample of them.
  [[nodiscard]] float twist() const;
  /// For plain polygons at rest: how wide the widest face round a vertex is, across its longest side.
  [[nodiscard]] float widthAround(int vertex) const;
  /// For plain polygons at rest: the farthest that the middle of a quad lies from its two triangles.
  [[nodiscard]] float warp() const;

 protected:
  Topology(const Mesh& mesh, std::vector<Face> faces, const ParallelFor& parallelFor);
  void pairTriangles(const ParallelFor& parallelFor) { pairs_ = TrianglePairs(mesh_, faces_, parallelFor); }

 private:
  const Mesh& mesh_;
  std::vector<Face> faces_;
  FaceTree tree_;
  TrianglePairs pairs_;
  uint32_t roundingDetails_ = 0;  ///< A bit for each.
  Lazy<SeamFinder> seamFinder_;
  std::vector<Lazy<std::vector<Seams>>> blockSeams_;
  Lazy<std::vector<float>> longestEdges_, widths_;
  Lazy<AttributeBoxes> attributeBounds_;
  Lazy<SharpEdges> sharpEdges_;
  Lazy<float> warp_;
};

}  // namespace olema
