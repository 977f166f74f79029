// Weighted sums of colours.
#pragma once

#include "core/math.h"

namespace olema {

inline void addTo(Rgba& sum, const Rgba& color, float weight) {
  sum = {sum.r + color.r * weight, sum.g + color.g * weight, sum.b + color.b * weight, sum.a + color.a * weight};
}

}  // namespace olema
