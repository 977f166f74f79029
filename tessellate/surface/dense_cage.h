// A cage as fine as a scan differs from its limit surface by less than a pixel, and is many times quicker to draw.
#pragma once

#include <memory>

#include "core/lazy.h"
#include "core/scene/scene.h"
#include "tessellate/shot.h"

namespace olema {

/// Thread-safe.
class DenseCage {
 public:
  /// Whether an object is worth measuring: it is a large cage, and nothing but its vertices decides its shape.
  static bool mayStandIn(const Object& object, bool displaced);

  /// What a pose of such an object's cage becomes for the polygons that stand in for it.
  static std::shared_ptr<const Pose> limitPose(const Object& object, const std::shared_ptr<const Pose>& pose);

  explicit DenseCage(const Mesh& mesh) : atRest_(mesh, mesh.rest) {}

  /// Polygons through the limits of its vertices, with smooth normals; or the object itself, if the shot could tell
  /// those from the limit surface.
  [[nodiscard]] Object standIn(const Object& object, const Shot& shot) const;

 private:
  struct Coarseness {
    Coarseness(const Mesh& mesh, const Pose& pose);
    [[nodiscard]] bool shows(const Object& object, const Shot& shot) const;

    Box3f box;
    float longestEdge = 0;
    float sag = 0;  ///< The farthest that an edge leaves the tangent plane at its start.
  };

  Coarseness atRest_;
  std::unique_ptr<Lazy<std::shared_ptr<const Mesh>>> polygons_ = std::make_unique<Lazy<std::shared_ptr<const Mesh>>>();
};

}  // namespace olema
