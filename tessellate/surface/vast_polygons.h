// A float cannot place a pixel-sized detail on a polygon that is thousands of times as wide as it is far away, such as
// an endless ground. Such polygons are cut smaller near the eye, in double precision.
#pragma once

#include <memory>

#include "core/scene/scene.h"
#include "tessellate/shot.h"

namespace olema {

/// Immutable. The mesh must outlive it.
class VastPolygons {
 public:
  /// Whether an object is worth measuring: it is plain polygons that keep their shape.
  static bool mayNeedCutting(const Object& object);

  explicit VastPolygons(const Mesh& mesh);

  /// The mesh with finer faces near the shot's eye, which meet without cracks; or null if it needs none.
  [[nodiscard]] std::shared_ptr<const Mesh> cutFor(const Object& object, const Shot& shot) const;

 private:
  const Mesh& mesh_;
  Box3f box_;
  float longestEdge_ = 0;
};

}  // namespace olema
