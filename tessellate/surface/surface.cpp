#include "tessellate/surface/surface.h"

#include <cmath>

namespace olema {

Box3f boundUnitVectors(const Box3f& directions, float tooShort) {
  Vec3f nearest, farthest;
  for (int axis = 0; axis < 3; ++axis) {
    nearest[axis] = std::max({directions.min[axis], -directions.max[axis], 0.0F});
    farthest[axis] = std::max(-directions.min[axis], directions.max[axis]);
  }
  const float shortest = std::sqrt(nearest.length2()), longest = std::sqrt(farthest.length2());
  constexpr float kRounding = 1e-3F;
  if (!(shortest > std::max(tooShort, 1e-18F) && longest < 1e18F)) return {Vec3f(-1 - kRounding), Vec3f(1 + kRounding)};

  const float least = 1 / longest, most = 1 / shortest;
  Box3f units;
  for (int axis = 0; axis < 3; ++axis) {
    const float low = directions.min[axis], high = directions.max[axis];
    units.min[axis] = std::max(std::min(low * least, low * most), -1.0F) - kRounding;
    units.max[axis] = std::min(std::max(high * least, high * most), 1.0F) + kRounding;
  }
  return units;
}

}  // namespace olema
