// What a material is like at each of a batch of points.
#pragma once

#include <array>

#include "core/surface_points.h"

namespace olema {

/// Of a dielectric's specular layer, head on: that of an index of refraction of 1.5.
constexpr float kLayerReflectance = 0.04F;

/// One number of a material, over a batch of points. Finite.
struct Parameter {
  [[nodiscard]] float at(size_t point) const { return varying != nullptr ? (*varying)[point] : constant; }

  float constant = 0;
  const Column* varying = nullptr;  ///< Replaces `constant`, unless null.
};

struct Appearance {
  std::array<Parameter, 3> baseColor, emission;
  Parameter metallic, roughness, specular;
  Parameter opacity{1}, occlusion{1};
  /// In world space, of unit length and on the front. Replaces the surface's own for lighting, unless null.
  const Column3* normal = nullptr;
};

/// How fast a material's look can change across a surface.
enum class Variation {
  kNone,
  kFiltered,  ///< Through textures alone, which are averaged over a shading sample.
  kSharp      ///< At once: patterns are taken at points.
};

}  // namespace olema
