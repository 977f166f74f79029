#include "tessellate/surface/facing/facing_surface.h"

namespace olema {
namespace {

std::vector<Face> facesAsTheyAre(const Mesh& mesh) {
  std::vector<Face> faces(mesh.faceCount());
  for (int i = 0; i < mesh.faceCount(); ++i) faces[i] = {i, {4 * i, 4 * i + 1, 4 * i + 2, 4 * i + 3}};
  return faces;
}

class FacingTopology : public Topology {
 public:
  FacingTopology(const Mesh& mesh, const ParallelFor& parallelFor)
      : Topology(mesh, facesAsTheyAre(mesh), parallelFor) {}

  [[nodiscard]] bool isPolygonal() const override { return true; }

  [[nodiscard]] std::unique_ptr<const Surface> surface(const Pose& pose,
                                                       const ParallelFor& parallelFor) const override {
    return (mesh().isCurves() ? makeCurveSurface : makePointSurface)(*this, pose, parallelFor);
  }
};

}  // namespace

std::unique_ptr<const Topology> makeFacingTopology(const Mesh& mesh, const ParallelFor& parallelFor) {
  return std::make_unique<FacingTopology>(mesh, parallelFor);
}

}  // namespace olema
