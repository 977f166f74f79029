// A material's parameters at one point, for the tracer's scalar code.
#pragma once

#include "shade/light/incident_light.h"
#include "shade/material/appearance.h"
#include "shade/trace/sampling.h"

namespace olema {

/// All that a gather ray needs of a surface.
struct BounceMaterial {
  Vec3f albedo, emission;
  Vec3f mirrorAlbedo;
  bool isPolished;  ///< Whether that lobe is too narrow to be taken for a diffuse one.
};

struct PointMaterial {
  static PointMaterial of(const Appearance& appearance, size_t point);

  /// The fraction of even light that the specular lobe returns, as the BRDF's `reflect` has it.
  [[nodiscard]] Vec3f specularAlbedo(float eyeCosine) const;
  [[nodiscard]] float coatAlbedo(float eyeCosine) const;
  /// What its base passes, before any is reflected.
  [[nodiscard]] Vec3f glassColor() const { return baseColor * (transmission * (1 - metallic)); }
  /// About the fraction of a layer's light that the eye gets from rays. A pane's transparency takes some of the
  /// glass's.
  [[nodiscard]] float strengthOf(Lobe layer, float eyeCosine, bool isPane) const;
  /// For a bounce that has not gone through it, which takes the surface to be diffuse.
  [[nodiscard]] Vec3f albedo() const;
  /// What a metal reflects besides, in a lobe too narrow for that.
  [[nodiscard]] Vec3f mirrorAlbedo() const;
  [[nodiscard]] BounceMaterial bounce() const {
    return {albedo(), emission, metallic > 0 ? mirrorAlbedo() : Vec3f(0),
            metallic > 0.05F && roughness < 2 * kGlossRoughness};
  }
  /// `normal` is on the eye's side.
  [[nodiscard]] GgxLobe lobe(const Vec3f& normal, const Vec3f& toEye) const;

  /// About how many times as far as the normal a lobe's rays turn.
  [[nodiscard]] float bendingOf(Lobe lobe) const { return lobe != Lobe::kGlass ? 2 : thinWalled ? 0 : 0.6F; }

  [[nodiscard]] bool isMatte() const { return metallic == 0 && specular == 0; }
  /// How far it counts as a mirror or a window, from 0 to 1.
  [[nodiscard]] float smoothness(Lobe lobe = Lobe::kBase) const {
    const bool has = lobe == Lobe::kBase ? !isMatte() : (lobe == Lobe::kCoat ? coat : transmission) > 0;
    return has ? 1 - fade(kMirrorRoughness, kGlossRoughness, lobe == Lobe::kCoat ? coatRoughness : roughness) : 0;
  }

  Vec3f baseColor{0}, emission{0};
  float metallic = 0;
  float roughness = 1;  ///< If it is anisotropic: that of a round lobe of the same area.
  float specular = 0;
  Vec3f reflectance{kLayerReflectance};  ///< Of the dielectric, head on, before `specular`.
  float transmission = 0, ior = 1.5F;
  Vec3f absorption{0};
  bool thinWalled = false;
  float coat = 0, coatRoughness = 0;
  float stretch = 1;  ///< GGX's alpha is this many times as large along the grain, and as small across it.
  Vec3f grain{0};
};

}  // namespace olema
