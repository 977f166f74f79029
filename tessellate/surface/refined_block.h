// One block of a cage, refined by OpenSubdiv, and the bicubics that it gives in any pose.
#pragma once

#include <memory>
#include <vector>

#include "tessellate/surface/bicubic_block.h"
#include "tessellate/surface/cage.h"
#include "tessellate/surface/topology.h"

namespace olema {

/// Immutable, so threads share it. The topology must outlive it.
class RefinedBlock {
 public:
  /// With `uvs`, which are one of the mesh's sets, it refines those as face-varying data, and not the positions. Throws
  /// InputError if OpenSubdiv refuses the cage.
  RefinedBlock(const Topology& topology, const Cage& cage, bool loop, int block, int detail,
               const std::vector<Vec2f>* uvs = nullptr);
  ~RefinedBlock();

  [[nodiscard]] BicubicBlock bicubics(const Pose& pose) const;
  /// If it refines uvs: they are the bicubics' x and y.
  [[nodiscard]] BicubicBlock bicubicsOfUvs() const { return bicubicsOf(uvs_); }

 private:
  struct Tables;

  [[nodiscard]] BicubicBlock bicubicsOf(std::vector<Point4> coarse) const;
  /// Adds the values of all finer levels, and of the end caps.
  void refine(std::vector<Point4>& points) const;
  void convertQuads(const std::vector<Point4>& points, BicubicBlock& block) const;
  void fitTriangles(const std::vector<Point4>& points, BicubicBlock& block) const;

  bool loop_;
  float tolerance_;
  std::vector<int> vertices_;  ///< The mesh's index of each of the refiner's.
  /// For each of the block's faces: which Ptex face it is, counting a triangle's parts even under Loop's scheme.
  std::vector<int> ptexFaces_;
  std::vector<Point4> uvs_;  ///< The refiner's face-varying values, if it has any.
  std::unique_ptr<Tables> tables_;
};

}  // namespace olema
