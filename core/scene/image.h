// A picture that a scene reads.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "core/math.h"

namespace olema {

inline double srgbToLinear(double value) {
  return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

/// Pixels as the file holds them, row by row from the top, with straight alpha. One of the two lists is empty.
struct Image {
  int width = 0, height = 0;
  std::vector<uint32_t> bytes;  ///< From an 8-bit file: red in the lowest byte and alpha in the highest.
  std::vector<Rgba> floats;     ///< From any other. Finite.
  bool linear = false;          ///< Otherwise the numbers are sRGB where they stand for a colour.
};

}  // namespace olema
