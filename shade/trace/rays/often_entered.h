// Chooses the meshes that rays meet in one hierarchy of the world's, and not as instances.
#pragma once

#include <map>
#include <span>

#include "shade/trace/rays/ray_object.h"

namespace olema {

/// Those whose boxes many rays enter, as in a building that is grouped by material. They are sorted anew for each
/// frame, so each triangle must spare the rays of a few pixels.
class OftenEntered {
 public:
  explicit OftenEntered(std::span<const RayObject> objects);

  /// Asked once of each object that has a shape, in order.
  bool takes(const RayObject& object);

 private:
  [[nodiscard]] bool isAmongMovers(const Rect& window) const;

  std::map<const RayShape*, size_t> users_;
  std::vector<Rect> movers_;  ///< The windows of the large ones.
  size_t taken_ = 0;          ///< Triangles, once for each key.
};

}  // namespace olema
