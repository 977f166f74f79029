#include "tessellate/surface/facing/facing_surface.h"
#include "tessellate/surface/polygon_faces.h"

namespace olema {
namespace {

class FacingTopology : public Topology {
 public:
  FacingTopology(const Mesh& mesh, const ParallelFor& parallelFor) : Topology(mesh, quadFaces(mesh), parallelFor) {}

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
