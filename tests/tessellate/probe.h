// Asks a surface about single points.
#pragma once

#include "core/random.h"
#include "tessellate/surface/surface_cache.h"

namespace olema {

class Probe {
 public:
  struct Found {
    Vec3f position, normal;
  };

  explicit Probe(Object object, int detail = kMaxDetail)
      : object_(std::move(object)),
        geometry_(SurfaceCache().geometryOf(object_, onThisThread)),
        details_(topology().tree().blockCount(), float(detail)) {}

  [[nodiscard]] const Topology& topology() const { return *geometry_->topology; }
  [[nodiscard]] const Surface& surface() const { return *geometry_->atRest; }
  [[nodiscard]] Details details() const { return details_; }

  [[nodiscard]] Found at(const FacePoint& point) const {
    FacePoints points;
    Column3 positions, normals;
    points.add(point);
    surface().evaluate(points, details_, positions, &normals);
    return {{positions[0][0], positions[1][0], positions[2][0]}, {normals[0][0], normals[1][0], normals[2][0]}};
  }

  [[nodiscard]] Uv randomUv(int face, Random& random) const {
    const int size = topology().face(face).size();
    return {random.below(size + 1), random.below(size + 1)};
  }

 private:
  Object object_;
  std::shared_ptr<const Geometry> geometry_;
  std::vector<float> details_;
};

}  // namespace olema
