// A hierarchy over a mesh's faces, so that what is hidden or out of view goes in large pieces.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "core/parallel_for.h"
#include "core/scene/mesh.h"
#include "tessellate/surface/face.h"

namespace olema {

/// The shape of the tree comes from the rest pose, and each pose has its own boxes. Immutable.
class FaceTree {
 public:
  static constexpr int kLeafFaces = 16;
  /// A block is the unit of work that waits until it is seen.
  static constexpr int kBlockFaces = 64;

  struct Node {
    [[nodiscard]] bool isLeaf() const { return children == 0; }

    int begin, end;    ///< Faces.
    int children = 0;  ///< The first of two, which come after their parent. The root is node 0.
  };

  /// Sorts `faces`, so that each node's are together. Each of the mesh's subsets has a branch of its own.
  FaceTree(const Mesh& mesh, std::vector<Face>& faces, const ParallelFor& parallelFor);

  [[nodiscard]] const Node& node(int index) const { return nodes_[index]; }
  /// The node that has all of a subset's faces, or all the mesh's. None if there are no such faces.
  [[nodiscard]] std::optional<int> rootOf(std::optional<int> subset) const;
  [[nodiscard]] int blockCount() const { return int(blockNodes_.size()); }
  [[nodiscard]] int nodeOfBlock(int block) const { return blockNodes_[block]; }
  [[nodiscard]] int blockOf(int face) const { return faceBlocks_[face]; }

  /// A box for each node, given one for each leaf.
  [[nodiscard]] std::vector<Box3f> fitBoxes(const std::function<Box3f(const Node&)>& leafBox,
                                            const ParallelFor& parallelFor) const;

 private:
  void separate(int index, const std::vector<uint64_t>& keys, const std::function<int(int face)>& subsetOf);
  void divide(int index, const std::vector<uint64_t>& keys, bool inBlock);
  /// Returns the first child.
  int split(int index, int middle);

  std::vector<Node> nodes_;
  std::vector<int> blockNodes_, faceBlocks_;
  std::map<int, int> subsetRoots_;
};

}  // namespace olema
