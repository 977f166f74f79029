#include "shade/trace/glass.h"

#include "shade/expression/interpreter.h"

namespace olema {
namespace {

/// Two faces of a sheet bend a ray back to its course, but for their roughness; and that counts for less as the glass
/// becomes like air.
PointMaterial asSeenThrough(PointMaterial material) {
  if (material.thinWalled) material.roughness *= std::sqrt(std::clamp(2 * material.ior - 2, 0.0F, 1.0F));
  return material;
}

}  // namespace

Vec3f attenuation(const Vec3f& absorption, float distance) {
  Vec3f left(1);
  for (int i = 0; i < 3; ++i) {
    // The interpreter's power has the same bits on every machine.
    if (const float exponent = -absorption[i] * distance; exponent < 0) {
      left[i] = compute(Op::kExp2, exponent, exponent, exponent);
    }
  }
  return left;
}

GlassFace::GlassFace(const PointMaterial& material, const Vec3f& direction, const Vec3f& normal, bool leaving)
    : direction_(normal.dot(direction) > 0 ? mirrored(direction, normal) : direction),
      isThin_(material.thinWalled),
      ratio_(leaving && !isThin_ ? material.ior : 1 / material.ior),
      headOn_(greatest(material.reflectance)),
      specular_(material.specular),
      lobe_(asSeenThrough(material).lobe(normal, -direction)) {
  const float roughness = asSeenThrough(material).roughness;
  throughAlpha_ = roughness * roughness * (isThin_ ? 1 : std::min(std::abs(1 - ratio_) / 2, 1.0F));
}

GlassFace::Scatter GlassFace::scatter(const Vec2f& place, float steepest) const {
  return isSmooth() ? scatterSmoothly() : scatterAt(lobe_.frame().toWorld(lobe_.sampleTameFacet(place, steepest)));
}

GlassFace::Scatter GlassFace::scatterAt(const Vec3f& facet) const {
  const float cosine = std::clamp(-facet.dot(direction_), 0.0F, 1.0F),
              beyond = 1 - ratio_ * ratio_ * (1 - cosine * cosine);
  const Vec3f back = mirrored(direction_, facet);
  if (beyond <= 0 && !isThin_) return {std::nullopt, back, 1};
  const float otherCosine = isThin_ ? 1 : std::sqrt(beyond);
  // Schlick's formula takes the angle on the thinner side. Where there is no step in the index, nothing is reflected.
  const float slant = ratio_ == 1 ? 0 : 1 - std::min(cosine, otherCosine);
  const float reflectance = specular_ * (headOn_ + (1 - headOn_) * slant * slant * slant * slant * slant);
  if (isThin_) return {mirrored(back, lobe_.frame().normal), back, reflectance};
  return {unit(direction_ * ratio_ + facet * (ratio_ * cosine - otherCosine)), back, reflectance};
}

std::optional<GgxLobe> GlassFace::lobeBehind() const {
  const std::optional<Vec3f> through = scatterSmoothly().through;
  if (!through) return std::nullopt;
  const Vec3f outwards = -lobe_.frame().normal;
  return GgxLobe(Frame(outwards), -mirrored(*through, outwards), std::sqrt(throughAlpha_));
}

}  // namespace olema
