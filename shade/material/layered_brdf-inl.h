// The metallic-roughness model with glTF's extensions. From the top: a clear coat; sheen; a specular lobe that may be
// tinted, anisotropic or iridescent; and a base that scatters or transmits.
#if defined(OLEMA_SHADE_LAYERED_BRDF_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_SHADE_LAYERED_BRDF_INL_H
#undef OLEMA_SHADE_LAYERED_BRDF_INL_H
#else
#define OLEMA_SHADE_LAYERED_BRDF_INL_H
#endif

#include "shade/material/brdf-inl.h"
#include "shade/material/thin_film-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// The roughness of an anisotropic lobe along its grain, and across it, as GGX's alphas.
struct Grain {
  Float3 along, across;
  Float alongAlpha, acrossAlpha;
};

/// It is used as the other BRDFs are, but for the coat and for transmission, whose light comes from elsewhere.
class LayeredBrdf {
 public:
  HWY_INLINE LayeredBrdf(const Appearance& appearance, int i, const Float3& fromEye, const Float3& normal,
                         const Float3& coatNormal)
      : layers_(appearance.layers) {
    const Float roughness = readFraction(appearance.roughness, i);
    lobe_ =
        SpecularLobe(layers_.anisotropy ? readGrain(appearance, i, max(roughness, kLeastRoughness), normal) : roughness,
                     {appearance.normals, i}, fromEye, normal);
    readBase(appearance, i);
    Float kept = 1.0F;
    if (layers_.coat) {
      coat_ = SpecularLobe(read(appearance.coatRoughness, i), {appearance.coatNormals, i}, fromEye, coatNormal);
      coatWeight_ = readFraction(appearance.coat, i);
      const Float3 albedos = coat_.albedos();
      coatAlbedo_ = coatWeight_ * fma(albedos.x, kLayerReflectance, albedos.y);
      kept = 1.0F - coatAlbedo_;
    }
    underCoat_ = kept;
    Float3 sheenAlbedo = grey(0.0F);
    if (layers_.sheen) {
      const Float sheenRoughness = clamp(read(appearance.sheenRoughness, i), kLeastSheenRoughness, 1.0F);
      const Float3 albedos = lookUp(AlbedoTable::ofSheen(), lobe_.eyeCosine(), sheenRoughness);
      const Float3 color = readColor(appearance.sheenColor, i);
      sheenExponent_ = 0.5F / square(sheenRoughness);
      sheenColor_ = color * (kept * albedos.y);
      sheenAlbedo = color * (kept * albedos.x);
      kept = kept * max(1.0F - greatestOf(color) * albedos.x, 0.0F);
    }
    for (Float3* weight : {&headOn_, &grazing_, &scattered_, &transmitted_}) *weight = *weight * kept;

    const Float3 albedos = lobe_.albedos();
    specularAlbedo_ = fma(headOn_, albedos.x, grazing_ * albedos.y);
    diffuseAlbedo_ = fma(scattered_, entering(albedos.z), sheenAlbedo);
    transmitted_ = transmitted_ * entering(albedos.y / (albedos.x + albedos.y));
  }

  [[nodiscard]] HWY_INLINE const MaterialLayers& layers() const { return layers_; }
  /// If it is anisotropic, this is a round lobe of the same area.
  [[nodiscard]] HWY_INLINE const SpecularLobe& lobe() const { return lobe_; }
  [[nodiscard]] HWY_INLINE const Grain& grain() const { return grain_; }
  [[nodiscard]] HWY_INLINE const SpecularLobe& coat() const { return coat_; }
  [[nodiscard]] HWY_INLINE Float coatAlbedo() const { return coatAlbedo_; }
  /// The fraction of emission that gets out.
  [[nodiscard]] HWY_INLINE Float underCoat() const { return underCoat_; }
  /// The fraction of the light behind that gets through.
  [[nodiscard]] HWY_INLINE const Float3& transmittance() const { return transmitted_; }

  HWY_INLINE void keepOnly(Lobe lobe) {
    diffuseAlbedo_ = scattered_ = sheenColor_ = grey(0.0F);
    if (lobe != Lobe::kBase) specularAlbedo_ = headOn_ = grazing_ = grey(0.0F);
    layers_.coat &= lobe == Lobe::kCoat;
    layers_.glass &= lobe == Lobe::kGlass;
  }

  [[nodiscard]] HWY_INLINE Float3 reflect(const Float3& diffuse, const Float3& reflection) const {
    return diffuseAlbedo_ * diffuse + specularAlbedo_ * reflection;
  }

  [[nodiscard]] HWY_INLINE Float3 evaluate(const Float3& toLight, Float cosine, Float size) const {
    const HalfVector half = lobe_.halfVector(toLight, cosine);
    const Float lightCosine = abs(cosine), slant = half.grazing();
    const Float highlight = layers_.anisotropy ? stretchedHighlight(half, toLight, lightCosine, size)
                                               : lobe_.highlight(half, lightCosine, size);
    const Float3 sum =
        fma(mix(headOn_, grazing_, slant), highlight, scattered_ * (entering(slant) * lightCosine * (1 / kPi)));
    return layers_.sheen ? fma(sheenColor_, sheenHighlight(half, lightCosine), sum) : sum;
  }

  /// `cosine` is with the coat's own normal.
  [[nodiscard]] HWY_INLINE Float evaluateCoat(const Float3& toLight, Float cosine, Float size) const {
    const HalfVector half = coat_.halfVector(toLight, cosine);
    return coatWeight_ * lerp(kLayerReflectance, 1.0F, half.grazing()) * coat_.highlight(half, abs(cosine), size);
  }

 private:
  /// Returns the roughness of the round lobe.
  HWY_INLINE Float readGrain(const Appearance& appearance, int i, Float roughness, const Float3& normal) {
    const Float3 across = cross(normal, read(appearance.grain, i));
    // Where the uvs give no direction, there is no grain.
    const Float strength = select(dot(across, across) > 1e-6F, readFraction(appearance.anisotropy, i), 0.0F);
    const Float3 other = select(abs(normal.x) > 0.7F, Float3{0.0F, 1.0F, 0.0F}, Float3{1.0F, 0.0F, 0.0F});
    grain_.across = normalize(select(strength > 0.0F, across, cross(normal, other)));
    grain_.along = cross(grain_.across, normal);
    grain_.acrossAlpha = square(roughness);
    grain_.alongAlpha = lerp(grain_.acrossAlpha, 1.0F, square(strength));
    return sqrt(sqrt(grain_.alongAlpha * grain_.acrossAlpha));
  }

  HWY_INLINE void readBase(const Appearance& appearance, int i) {
    const Float3 color = readColor(appearance.baseColor, i);
    const Float metallic = readFraction(appearance.metallic, i), specular = readFraction(appearance.specular, i);
    const Float ior = max(read(appearance.ior, i), 0.0F);
    const Float3 tinted = readColor(appearance.specularColor, i) * square((ior - 1.0F) / (ior + 1.0F));
    const Float3 dielectric = Float3{min(tinted.x, 1.0F), min(tinted.y, 1.0F), min(tinted.z, 1.0F)} * specular;
    headOn_ = mix(dielectric, color, metallic);
    grazing_ = grey(lerp(specular, 1.0F, metallic));
    layerHeadOn_ = greatestOf(dielectric);
    layerGrazing_ = specular;
    if (layers_.iridescence) {
      const Float thickness = clamp(read(appearance.filmThickness, i), 0.0F, 1e5F);
      // A film of no thickness is none.
      const Float weight = readFraction(appearance.iridescence, i) * smoothstep(thickness * 0.1F);
      const Float3 film =
          thinFilmReflectance(headOn_, clamp(read(appearance.filmIor, i), 1.0F, 100.0F), thickness, lobe_.eyeCosine());
      headOn_ = mix(headOn_, film, weight);
      grazing_ = mix(grazing_, film, weight);
      layerHeadOn_ = lerp(layerHeadOn_, greatestOf(film), weight);
      layerGrazing_ = lerp(layerGrazing_, greatestOf(film), weight);
    }
    const Float transmission = layers_.glass ? readFraction(appearance.transmission, i) : 0.0F;
    scattered_ = color * ((1.0F - metallic) * (1.0F - transmission));
    transmitted_ = color * ((1.0F - metallic) * transmission);
  }

  /// The fraction of light that the specular layer lets in, at one of Schlick's weights.
  [[nodiscard]] HWY_INLINE Float entering(Float slant) const { return 1.0F - lerp(layerHeadOn_, layerGrazing_, slant); }

  [[nodiscard]] HWY_INLINE Float stretchedHighlight(const HalfVector& half, const Float3& toLight, Float lightCosine,
                                                    Float size) const {
    const Float along = SpecularLobe::spreadBy(size, square(grain_.alongAlpha) + lobe_.curvatureVariance());
    const Float across = SpecularLobe::spreadBy(size, square(grain_.acrossAlpha) + lobe_.curvatureVariance());
    const Float spread = square(dot(half.tangent, grain_.along)) / along +
                         square(dot(half.tangent, grain_.across)) / across + half.along;
    const auto masking = [&](const Float3& way, Float cosine) HWY_ATTR {
      return sqrt(square(grain_.alongAlpha * dot(way, grain_.along)) +
                  square(grain_.acrossAlpha * dot(way, grain_.across)) + square(cosine));
    };
    const Float shadowing = lightCosine * masking(lobe_.eyeTangent(), lobe_.eyeCosine()) +
                            lobe_.eyeCosine() * masking(toLight, lightCosine);
    return lightCosine * square(half.squaredLength() / spread) / (2 * kPi * sqrt(along * across) * shadowing);
  }

  /// Estevez and Kulla's "Charlie" distribution, with Neubelt and Pettineo's visibility.
  [[nodiscard]] HWY_INLINE Float sheenHighlight(const HalfVector& half, Float lightCosine) const {
    const Float distribution = (1.0F + sheenExponent_) * (1 / kPi) *
                               exp2(sheenExponent_ * log2(max(half.across / half.squaredLength(), 1e-20F)));
    return distribution * lightCosine / (4.0F * (lightCosine + lobe_.eyeCosine() - lightCosine * lobe_.eyeCosine()));
  }

  MaterialLayers layers_;
  SpecularLobe lobe_, coat_;
  Grain grain_;
  Float3 headOn_, grazing_;  ///< The lobe's reflectances.
  Float3 scattered_, transmitted_, diffuseAlbedo_, specularAlbedo_, sheenColor_;
  Float layerHeadOn_, layerGrazing_, coatWeight_, coatAlbedo_, underCoat_, sheenExponent_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
