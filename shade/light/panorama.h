// Latitude-longitude pictures of the light from every direction.
#pragma once

#include <vector>

#include "core/scene/image.h"

namespace olema {

/// Linear colours, row by row from straight up. The middle lies along -Z, with +X to its right.
struct SkyMap {
  SkyMap(int columns, int rows) : width(columns), height(rows), texels(size_t(columns) * rows + 1, Vec3f(0)) {}
  /// Negative numbers become 0.
  explicit SkyMap(const Image& image);

  [[nodiscard]] Vec3f& at(int x, int y) { return texels[size_t(y) * width + x]; }
  [[nodiscard]] const Vec3f& at(int x, int y) const { return texels[size_t(y) * width + x]; }
  /// Bilinear, for a unit vector.
  [[nodiscard]] Vec3f towards(const Vec3f& direction) const;
  /// Of each texel's centre.
  [[nodiscard]] std::vector<Vec3f> directions() const;
  /// Of each texel in a row.
  [[nodiscard]] float solidAngle(int row) const;

  /// Keeps the light's total.
  [[nodiscard]] SkyMap resized(int columns, int rows) const;
  /// By about a texel's height each way, at every latitude.
  [[nodiscard]] SkyMap blurred() const;

  int width, height;
  std::vector<Vec3f> texels;  ///< With a black one to spare, since the kernels read four floats at a time.
};

/// A map and ever smaller ones, laid out for the kernels.
struct Panorama {
  enum class Levels {
    kAveraged,  ///< A texel is the mean of those that it covers.
    kBlurred    ///< Smoother, so that no texel shows when one is magnified.
  };

  Panorama(SkyMap map, Levels levels);

  /// The angle that a texel of the first level spans from top to bottom.
  [[nodiscard]] float texelAngle() const { return std::numbers::pi_v<float> / float(maps[0].height); }

  std::vector<SkyMap> maps;
};

}  // namespace olema
