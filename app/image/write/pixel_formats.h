// Turns rendered pixels into the numbers that files hold, in SIMD.
#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "core/math.h"
#include "core/scene/settings.h"

namespace olema {

/// Rows of pixels, and where each goes. `to` needs no alignment.
struct PixelRows {
  std::span<const Rgba> pixels;
  int width = 0;
  char* to = nullptr;
  size_t rowBytes = 0;  ///< From one row's place to the next's.
};

/// Where R, G, B and A go, in bytes from a row's place.
using PlaneStarts = std::array<size_t, 4>;

// Values are held to the finite range of the type, and a NaN becomes 0. Halves are rounded to nearest, ties to even.
void toHalfPlanes(const PixelRows& rows, const PlaneStarts& starts);
void toFloatPlanes(const PixelRows& rows, const PlaneStarts& starts);
void toHalves(std::span<const float> values, char* to);
void toFloats(std::span<const float> values, char* to);

/// Four bytes a pixel: R, G and B in sRGB, and straight alpha. An `opaque` picture shows black where it is not covered.
/// In any other, alpha rises where that is needed to keep the light of a faint, bright streak.
void toSrgbBytes(const PixelRows& rows, bool opaque, const DisplayTransform& display = {});

}  // namespace olema
