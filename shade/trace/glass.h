// What a face of glass does to a ray: Snell's law, Fresnel's reflection, and Beer and Lambert's attenuation.
#pragma once

#include <optional>

#include "shade/trace/point_material.h"

namespace olema {

/// What is left of light after `distance` in a solid, whose `absorption` is as Appearance has it.
Vec3f attenuation(const Vec3f& absorption, float distance);

/// Each face is taken to lie between the glass and air.
class GlassFace {
 public:
  /// A ray along `direction` meets it. `normal` is on that side, which is the inside if the ray is `leaving`.
  GlassFace(const PointMaterial& material, const Vec3f& direction, const Vec3f& normal, bool leaving);

  /// One microfacet's doing.
  struct Scatter {
    std::optional<Vec3f> through;  ///< None under total internal reflection.
    Vec3f mirrored;
    float reflectance;
  };
  /// `place` and `steepest` are as GgxLobe::sampleTameFacet takes them.
  [[nodiscard]] Scatter scatter(const Vec2f& place, float steepest) const;
  /// As if it were smooth.
  [[nodiscard]] Scatter scatterSmoothly() const { return scatterAt(lobe_.frame().normal); }

  [[nodiscard]] bool isSmooth() const { return throughAlpha_ < GgxLobe::kLeastAlpha / 4; }
  /// The angle that roughness spreads the ray over as it goes through.
  [[nodiscard]] float blur() const { return kLobeWidthPerAlpha * throughAlpha_; }
  /// A lobe of about the shape of what goes through, for the lamps behind. None if nothing does.
  [[nodiscard]] std::optional<GgxLobe> lobeBehind() const;

 private:
  [[nodiscard]] Scatter scatterAt(const Vec3f& facet) const;

  Vec3f direction_;
  bool isThin_;
  float ratio_;  ///< The index of refraction on this side, over that on the other.
  float headOn_, specular_;
  float throughAlpha_;
  GgxLobe lobe_;
};

}  // namespace olema
