// Turns rendered pixels into the numbers that files hold, in SIMD.
#pragma once

#include <cstddef>
#include <span>

#include "core/math.h"

namespace olema {

/// Rows of pixels, and where each goes. `to` needs no alignment.
struct PixelRows {
  std::span<const Rgba> pixels;
  int width = 0;
  char* to = nullptr;
  size_t rowBytes = 0;  ///< From one row's place to the next's.
};

/// A, B, G and R, in OpenEXR's order, each `planeBytes` after the last. Values are held to the finite range of the
/// type, and a NaN becomes 0. Halves are rounded to nearest, ties to even.
void toHalfPlanes(const PixelRows& rows, size_t planeBytes);
void toFloatPlanes(const PixelRows& rows, size_t planeBytes);

/// Four bytes a pixel: R, G and B in sRGB, and straight alpha. An `opaque` picture shows black where it is not covered.
void toSrgbBytes(const PixelRows& rows, bool opaque);

}  // namespace olema
