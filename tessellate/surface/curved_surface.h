// A surface of bicubics, which are made a block at a time, when first seen and only as finely as they are seen.
#pragma once

#include <functional>

#include "tessellate/surface/bicubic_block.h"
#include "tessellate/surface/topology.h"

namespace olema {

class CurvedSurface : public Surface {
 public:
  using MakeBlock = std::function<BicubicBlock(int block, int detail)>;

  /// `edgeLengths` has, for each vertex, about the most that any of its edges can measure.
  CurvedSurface(const Topology& topology, std::vector<Box3f> boxes, std::vector<float> edgeLengths,
                MakeBlock makeBlock);

  void evaluate(const FacePoints& points, Details details, Column3& positions, Column3* normals) const override;
  void bound(const FaceLine& diagonal, Details details, Box3f& positions, Box3f* normals) const override;

  [[nodiscard]] float edgeLength(int from, int to) const override {
    return std::min(edgeLengths_[from], edgeLengths_[to]);
  }

  /// A face's place in the bicubics.
  struct Root {
    const BicubicBlock* block;
    int cell, bits;
  };

  /// At the whole detail below the block's, or else at that above it.
  [[nodiscard]] Root rootOf(int face, Details details, bool finer) const {
    const int index = topology_.tree().blockOf(face), detail = int(finer ? std::ceil(details[index]) : details[index]);
    const BicubicBlock& block = blocks_[index][detail].get([&] { return makeBlock_(index, detail); });
    return {&block, face - topology_.block(index).begin, topology_.face(face).bits()};
  }

 private:
  /// How far a face has gone over to the finer of its two details.
  [[nodiscard]] float blendOf(int face, Details details) const {
    const float detail = details[topology_.tree().blockOf(face)];
    return detail - float(int(detail));
  }
  void evaluateWhole(const FacePoints& points, Details details, bool finer, Column3& positions, Column3* normals) const;

  const Topology& topology_;
  std::vector<float> edgeLengths_;
  MakeBlock makeBlock_;
  std::vector<std::array<Lazy<BicubicBlock>, kMaxDetail + 1>> blocks_;
};

/// How far a fitted bicubic may stray from the true surface: a hundredth of what the picture shows.
inline float fitTolerance(const Topology& topology, int block, int detail) {
  return topology.longestEdge(block) / float(1 << detail) / 100;
}

}  // namespace olema
