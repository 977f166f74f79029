// A cage as fine as a scan differs from its limit surface by less than a pixel, and is many times quicker to draw.
#pragma once

#include <memory>

#include "core/lazy.h"
#include "core/scene/scene.h"
#include "tessellate/shot.h"

namespace olema {

/// Thread-safe. The mesh must outlive it.
class DenseCage {
 public:
  /// Whether an object is worth measuring: it is a large cage, and nothing but its vertices decides its shape.
  static bool mayStandIn(const Object& object, bool displaced);

  DenseCage(const Mesh& mesh, Subdivision scheme);

  /// Polygons through the limits of its vertices, with smooth normals; or null if the shot could tell that from the
  /// limit surface.
  [[nodiscard]] std::shared_ptr<const Mesh> standIn(const Object& object, const Shot& shot) const;

 private:
  const Mesh& mesh_;
  Subdivision scheme_;
  std::vector<Vec3f> normals_;
  Box3f box_;
  float longestEdge_ = 0;
  float sag_ = 0;  ///< The farthest that an edge leaves the tangent plane at its start.
  std::unique_ptr<Lazy<std::shared_ptr<const Mesh>>> polygons_ = std::make_unique<Lazy<std::shared_ptr<const Mesh>>>();
};

}  // namespace olema
