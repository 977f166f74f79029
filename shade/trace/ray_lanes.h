// Eight rays' numbers side by side. One ray's arithmetic is a chain in which each step waits for the last, so loops
// over eight are many times quicker. They are left to the compiler's vectorizer, so that they need no SIMD twins.
#pragma once

#include <array>

namespace olema {

/// As many as Embree traces at once.
constexpr int kRayLanes = 8;

using FloatLanes = std::array<float, kRayLanes>;

template <class Vector>
struct Lanes {
  [[nodiscard]] Vector operator[](int ray) const {
    Vector value;
    for (unsigned axis = 0; axis < Vector::dimensions(); ++axis) value[int(axis)] = axes[axis][ray];
    return value;
  }
  void set(int ray, const Vector& value) {
    for (unsigned axis = 0; axis < Vector::dimensions(); ++axis) axes[axis][ray] = value[int(axis)];
  }

  std::array<FloatLanes, Vector::dimensions()> axes;
};

/// No lane's work may read what another's writes.
template <class Work>
[[gnu::always_inline]] inline void forEachRay(Work work) {
#ifndef __clang__
#pragma GCC ivdep
#endif
#pragma GCC unroll 1
  for (int ray = 0; ray < kRayLanes; ++ray) work(ray);
}

}  // namespace olema
