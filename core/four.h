// Four floats in one register, for scalar code whose colours the compiler would take apart.
#pragma once

#include "core/math.h"

namespace olema {

using Four = float __attribute__((vector_size(16)));

inline Four joined(const Vec3f& three, float fourth) { return Four{three.x, three.y, three.z, fourth}; }
inline Vec3f firstThree(const Four& four) { return {four[0], four[1], four[2]}; }

/// With no branch. A NaN gives `least`.
inline Four clamped(Four value, Four least, Four most) {
  value = value > least ? value : least;
  return value < most ? value : most;
}

}  // namespace olema
