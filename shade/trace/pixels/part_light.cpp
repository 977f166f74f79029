#include "shade/trace/pixels/part_light.h"

namespace olema {

void findPartLight(const LitBatch& batch, const LightPart& part, const TraceView& view, PartLight* parts) {
  // In radians. A bump's picture lies just under it, and is too fine for probes.
  constexpr float kFlatTilt = 0.005F, kBumpTilt = 0.01F;
  const SurfacePoints& points = batch.points;
  const auto shade = [&](const LightPart& only, Vec3f PartLight::*to) {
    std::array<ColumnOf<Rgba>, 2> colors;
    batch.shader.shade(points, batch.appearance, batch.light, colors[0].data(), colors[1].data(), &batch.eyes,
                       batch.exposure, only);
    for (int i = 0; i < points.count; ++i) {
      const Rgba& color =
          colors[int(view.directionTo(pointOf(points.position, i)).dot(pointOf(points.normal, i)) > 0)][i];
      parts[i].*to = {color.r, color.g, color.b};
    }
  };
  shade(part, &PartLight::color);
  shade(part.underEvenLight(), &PartLight::albedo);
  const Column3& mapped = batch.appearance.normalsOf(part.lobe, points.normal);
  for (int i = 0; i < points.count; ++i) {
    const float parallax = parallaxAt(pointOf(points.position, i), view);
    parts[i].share = clarityOf(PointMaterial::of(batch.appearance, i), part.lobe, parallax, view) *
                     (1 - fade(kFlatTilt, kBumpTilt, lengthOf(pointOf(mapped, i) - pointOf(points.normal, i))));
  }
}

float parallaxAt(const Vec3f& position, const TraceView& view) {
  const Projection& projection = view.projection();
  return std::abs(projection.shiftPerInverseDepth()) / (kSubpixels * projection.divisorAt(view.toRaster()(position).z));
}

float clarityOf(const PointMaterial& material, Lobe lobe, float parallax, const TraceView& view) {
  const float roughness = lobe == Lobe::kCoat ? material.coatRoughness : material.roughness;
  const float blur = (lobe == Lobe::kGlass ? 0.6F : 2) * roughness * roughness * view.projection().focal();
  return material.smoothness(lobe) * (1 - fade(1, 2, blur / (parallax + 1e-20F)));
}

}  // namespace olema
