// What the metallic-roughness BRDF returns of even light: the split-sum terms of Karis (2013), integrated at start.
#pragma once

#include <array>
#include <cstddef>

namespace olema {

/// Smoother sheen lies all within a pixel of the outline.
constexpr float kLeastSheenRoughness = 0.07F;

struct LobeAlbedos {
  /// The specular lobe returns `headOn * F0 + grazing`, for a head-on reflectance F0.
  float headOn, grazing;
  /// The mean of Schlick's weight over the diffuse lobe, which the layer above it takes away.
  float diffuseGrazing;
  float unused;
};

/// Rows are even steps of roughness from 0 to 1, and columns of the root of the eye's cosine.
struct AlbedoTable {
  static constexpr int kSide = 16;

  static const AlbedoTable& get();
  /// For white sheen: `headOn` is its albedo, and `grazing` the factor that keeps that from passing 1.
  static const AlbedoTable& ofSheen();
  /// The nearest entry.
  [[nodiscard]] const LobeAlbedos& at(float eyeCosine, float roughness) const;

  std::array<LobeAlbedos, size_t(kSide) * kSide> entries;
};

}  // namespace olema
