// The BRDFs. Each class gives the fraction of a light's power that leaves towards the eye, from whichever
// side of the surface that light is on.
#if defined(OLEMA_SHADE_BRDF_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_SHADE_BRDF_INL_H
#undef OLEMA_SHADE_BRDF_INL_H
#else
#define OLEMA_SHADE_BRDF_INL_H
#endif

#include "shade/material/ggx-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

HWY_INLINE Float read(const Parameter& parameter, int i) {
  return parameter.varying != nullptr ? load(&(*parameter.varying)[i]) : Float(parameter.constant);
}

HWY_INLINE Float readFraction(const Parameter& parameter, int i) { return clamp(read(parameter, i), 0.0F, 1.0F); }

HWY_INLINE Float3 read(const std::array<Parameter, 3>& color, int i) {
  return {read(color[0], i), read(color[1], i), read(color[2], i)};
}

HWY_INLINE Float3 readColor(const std::array<Parameter, 3>& parameters, int i) {
  const Float3 color = read(parameters, i);
  return {max(color.x, 0.0F), max(color.y, 0.0F), max(color.z, 0.0F)};
}

class Lambert {
 public:
  HWY_INLINE Lambert(const Appearance& appearance, int i, const Float3& /*fromEye*/, const Float3& /*normal*/)
      : baseColor_(readColor(appearance.baseColor, i)) {}

  [[nodiscard]] HWY_INLINE Float3 reflect(const Float3& diffuse, const Float3& /*reflection*/) const {
    return baseColor_ * diffuse;
  }
  [[nodiscard]] HWY_INLINE Float3 evaluate(const Float3& /*toLight*/, Float cosine, Float /*size*/) const {
    return baseColor_ * (abs(cosine) * (1 / kPi));
  }

 private:
  Float3 baseColor_;
};

/// glTF's model: a GGX lobe with Schlick's Fresnel term, as a metal or as a clear layer over a Lambert base.
class MetallicRoughness {
 public:
  HWY_INLINE MetallicRoughness(const Appearance& appearance, int i, const Float3& fromEye, const Float3& normal)
      : lobe_(read(appearance.roughness, i), {appearance.normals, i}, fromEye, normal),
        baseColor_(readColor(appearance.baseColor, i)),
        metallic_(readFraction(appearance.metallic, i)),
        specular_(readFraction(appearance.specular, i)) {
    const Float3 albedos = lobe_.albedos();
    const Float total = albedos.x + albedos.y;
    diffuseAlbedo_ = blend(1.0F, 0.0F, albedos.z);
    specularAlbedo_ = blend(0.0F, total, albedos.y / total);
  }

  [[nodiscard]] HWY_INLINE const SpecularLobe& lobe() const { return lobe_; }
  /// It has only the base's.
  HWY_INLINE void keepOnly(Lobe /*lobe*/) {
    diffuseAlbedo_ = grey(0.0F);
    scattering_ = 0;
  }

  /// Of light that has been averaged over each lobe.
  [[nodiscard]] HWY_INLINE Float3 reflect(const Float3& diffuse, const Float3& reflection) const {
    return diffuseAlbedo_ * diffuse + specularAlbedo_ * reflection;
  }

  [[nodiscard]] HWY_INLINE Float3 evaluate(const Float3& toLight, Float cosine, Float size) const {
    const HalfVector half = lobe_.halfVector(toLight, cosine);
    return blend(abs(cosine) * scattering_, lobe_.highlight(half, abs(cosine), size), half.grazing());
  }

 private:
  /// Weighs the two lobes. The base and a metal's head-on reflection take the base colour, and the rest is white.
  [[nodiscard]] HWY_INLINE Float3 blend(Float diffuse, Float highlight, Float grazingWeight) const {
    const Float layer = specular_ * lerp(kLayerReflectance, 1.0F, grazingWeight);
    const Float tinted = lerp(diffuse * (1.0F - layer), highlight * (1.0F - grazingWeight), metallic_);
    const Float white = highlight * lerp(layer, grazingWeight, metallic_);
    return fma(baseColor_, tinted, {white, white, white});
  }

  SpecularLobe lobe_;
  Float3 baseColor_, diffuseAlbedo_, specularAlbedo_;
  Float metallic_, specular_;
  float scattering_ = 1 / kPi;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
