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

/// The parts of a material in which the eye may see other things.
enum class Lobe { kBase, kCoat, kGlass };
constexpr std::array<Lobe, 3> kLobes{Lobe::kBase, Lobe::kCoat, Lobe::kGlass};

/// What a material has beyond the plain metallic-roughness model. It pays for no other.
struct MaterialLayers {
  [[nodiscard]] bool any() const { return specular || glass || coat || sheen || anisotropy || iridescence; }

  bool specular = false;  ///< A specular colour, or another index of refraction.
  bool glass = false, coat = false, sheen = false, anisotropy = false, iridescence = false;
  bool thinWalled = false;
};

/// A sharper highlight of a lamp with no size would be brighter than any picture can hold.
constexpr float kLeastRoughness = 0.045F;
/// Thin glass up to the first roughness is drawn as transparency, which keeps what is behind it exact. From the second
/// on, rays find all that it shows.
constexpr float kClearPaneRoughness = 0.05F, kFrostedPaneRoughness = 0.12F;
/// The most that such a pane passes. What covers nothing would not be drawn at all.
constexpr float kClearestPane = 0.999F;

/// How a layer's normal varies over each shading sample, which spreads its highlights.
struct NormalSpread {
  std::array<const Column3*, 2> steps{};  ///< From one sample to the next; null if they do not count.
  Parameter variance;  ///< Of the slopes that a normal map has lost to filtering. It adds to GGX's alpha squared.
};

struct Appearance {
  /// A lobe's own normals.
  [[nodiscard]] const Column3& normalsOf(Lobe lobe, const Column3& unmapped) const {
    const Column3* mapped = lobe == Lobe::kCoat ? coatNormal : normal;
    return mapped != nullptr ? *mapped : unmapped;
  }

  std::array<Parameter, 3> baseColor, emission;
  Parameter metallic, roughness, specular;
  Parameter opacity{1}, occlusion{1};
  /// In world space, of unit length and on the front. Replaces the surface's own for lighting, unless null.
  const Column3* normal = nullptr;
  NormalSpread normals;

  MaterialLayers layers;
  std::array<Parameter, 3> specularColor, sheenColor;
  std::array<Parameter, 3> absorption;  ///< A solid passes 2 to the minus this for each unit of length.
  std::array<Parameter, 3> grain;       ///< The unit vector along which an anisotropic surface is rougher.
  Parameter ior, transmission, coat, coatRoughness, sheenRoughness, anisotropy;
  Parameter iridescence, filmIor, filmThickness;
  const Column3* coatNormal = nullptr;  ///< As `normal`.
  NormalSpread coatNormals;
};

/// How fast a material's look can change across a surface.
enum class Variation {
  kNone,
  kFiltered,  ///< Through textures alone, which are averaged over a shading sample.
  kSharp      ///< Through patterns, whose edges are sharp.
};

}  // namespace olema
