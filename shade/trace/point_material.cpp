#include "shade/trace/point_material.h"

#include "shade/material/albedo_table.h"

namespace olema {

PointMaterial PointMaterial::of(const Appearance& appearance, size_t point) {
  const auto vector = [&](const std::array<Parameter, 3>& of) {
    return Vec3f(of[0].at(point), of[1].at(point), of[2].at(point));
  };
  const auto color = [&](const std::array<Parameter, 3>& of) {
    return clampedColor(vector(of), std::numeric_limits<float>::max());
  };
  const auto fraction = [&](const Parameter& of) { return std::clamp(of.at(point), 0.0F, 1.0F); };
  PointMaterial material{color(appearance.baseColor), color(appearance.emission), fraction(appearance.metallic),
                         fraction(appearance.roughness), fraction(appearance.specular)};
  if (const float variance = appearance.normals.variance.at(point); variance > 0) {
    const float alpha = material.roughness * material.roughness;
    material.roughness = std::sqrt(std::sqrt(std::min(alpha * alpha + variance, 1.0F)));
  }
  if (!appearance.layers.any()) return material;

  const float ior = std::max(appearance.ior.at(point), 0.0F), contrast = (ior - 1) / (ior + 1);
  material.reflectance = clampedColor(vector(appearance.specularColor) * (contrast * contrast), 1);
  material.ior = ior > 0.01F ? std::min(ior, 100.0F) : 100;
  material.transmission = appearance.layers.glass ? fraction(appearance.transmission) : 0;
  material.absorption = color(appearance.absorption);
  material.thinWalled = appearance.layers.thinWalled;
  material.coat = fraction(appearance.coat);
  material.coatRoughness = fraction(appearance.coatRoughness);
  material.grain = vector(appearance.grain);
  if (material.grain.length2() > 0.5F) {
    const float roughness = std::max(material.roughness, kLeastRoughness), strength = fraction(appearance.anisotropy);
    const float across = roughness * roughness, along = across + (1 - across) * strength * strength;
    material.stretch = std::sqrt(along / across);
    material.roughness = std::sqrt(across * material.stretch);
  }
  return material;
}

Vec3f PointMaterial::specularAlbedo(float eyeCosine) const {
  const LobeAlbedos& lobes = AlbedoTable::get().at(eyeCosine, roughness);
  const Vec3f layer = (reflectance * lobes.headOn + Vec3f(lobes.grazing)) * specular;
  return layer * (1 - metallic) + (baseColor * lobes.headOn + Vec3f(lobes.grazing)) * metallic;
}

float PointMaterial::coatAlbedo(float eyeCosine) const {
  const LobeAlbedos& lobes = AlbedoTable::get().at(eyeCosine, coatRoughness);
  return coat * (kLayerReflectance * lobes.headOn + lobes.grazing);
}

float PointMaterial::strengthOf(Lobe layer, float eyeCosine, bool isPane) const {
  if (layer == Lobe::kCoat) return coatAlbedo(eyeCosine);
  const float clear = isPane ? 1 - fade(kClearPaneRoughness, kFrostedPaneRoughness, roughness) : 0;
  return greatest(glassColor()) - least(glassColor()) * clear;
}

Vec3f PointMaterial::albedo() const {
  // More than 1 would make light grow with each bounce.
  const Vec3f base = clampedColor(baseColor, 1);
  // A smooth lobe's light would be a caustic, which is not traced. That of a rough one is much like diffuse light.
  const float spread =
      isMatte() ? 0 : fade(kMirrorRoughness, 1, roughness) * AlbedoTable::get().at(0.6F, roughness).headOn;
  const Vec3f layer = reflectance * (specular * (1 - metallic));
  const float entering = 1 - metallic - greatest(layer);
  const Vec3f returned = base * (entering * (1 - transmission) + metallic * spread) + layer * spread;
  return transmission == 0 ? returned : clampedColor(returned / (1.001F - greatest(base) * entering * transmission), 1);
}

Vec3f PointMaterial::mirrorAlbedo() const {
  const float narrow = (1 - fade(kMirrorRoughness, 1, roughness)) * AlbedoTable::get().at(0.6F, roughness).headOn;
  return clampedColor(baseColor, 1) * (metallic * narrow);
}

GgxLobe PointMaterial::lobe(const Vec3f& normal, const Vec3f& toEye) const {
  Frame frame(normal);
  if (stretch == 1) return {frame, toEye, roughness};
  const Vec3f across = unit(normal.cross(grain));
  if (across.length2() > 0.5F) frame.tangents = {across.cross(normal), across};
  return {frame, toEye, roughness, stretch};
}

}  // namespace olema
