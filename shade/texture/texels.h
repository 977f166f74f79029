// What the numbers in a picture's pixels mean.
#pragma once

#include <compare>
#include <optional>

#include "core/scene/image.h"

namespace olema {

/// How a picture is read and averaged. Each different one has a mip map of its own.
struct TexelEncoding {
  bool srgb = false;      ///< Otherwise the numbers are taken as they are.
  bool weighted = false;  ///< Colours count by their alpha, so what hides in a cut-out's holes leaves no fringe.
  /// Alpha is 1 from here up and 0 below, before it is averaged, so that distant leaves keep their coverage.
  std::optional<float> alphaCutoff;

  /// For an opaque normal map: alpha falls from 1 by the deviation of the normals that a pixel has averaged.
  bool keepsDeviation = false;

  auto operator<=>(const TexelEncoding&) const = default;  // NOLINT(modernize-use-nullptr): clang-tidy 14 misreads it
};

/// Added to alpha where it is a weight, so that a wholly transparent region still has a colour.
constexpr float kLeastWeight = 0x1p-12F;

/// The pixel's own numbers; those of an 8-bit picture from 0 to 1.
inline Rgba rawPixel(const Image& image, int x, int y) {
  const size_t index = size_t(y) * image.width + x;
  if (image.bytes.empty()) return image.floats[index];
  const auto channel = [&](int shift) { return float(image.bytes[index] >> shift & 0xff) * (1.0F / 255); };
  return {channel(0), channel(8), channel(16), channel(24)};
}

constexpr int kAlphaChannel = 3;

inline float channelOf(const Rgba& pixel, int channel) {
  return channel == 0 ? pixel.r : channel == 1 ? pixel.g : channel == 2 ? pixel.b : pixel.a;
}

}  // namespace olema
