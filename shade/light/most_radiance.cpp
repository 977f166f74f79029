#include "shade/light/most_radiance.h"

#include <Imath/ImathBoxAlgo.h>

#include <numbers>

namespace olema {
namespace {

/// `peak` is the BRDF's. No highlight is brighter than the lamp itself.
float mostReflected(const Lamp& lamp, const Box3f& box, float peak) {
  const float power = greatest(lamp.power), disc = std::numbers::pi_v<float> * lamp.radius * lamp.radius;
  if (lamp.kind == Lamp::Kind::kDistant) return power * std::min(peak, 1 / disc);
  // A lamp within the box may touch the surface, but then lights only a speck of it that brightly.
  const float squaredDistance =
      std::max((Imath::clip(lamp.position, box) - lamp.position).length2(), box.size().length2() * 1e-6F);
  const float intensity = lamp.kind == Lamp::Kind::kArea ? power * disc : power;
  return intensity * std::min(peak / squaredDistance, 1 / disc);
}

}  // namespace

float mostReflected(const MaterialProgram& material, const Box3f& box, const LightRig& lights) {
  if (material.reflectsNothing()) return 0;
  const float roughness = std::max(material.leastRoughness(), kLeastRoughness), alpha = roughness * roughness;
  const float peak = std::numbers::inv_pi_v<float> * (1 + (material.isMatte() ? 0 : 0.25F / (alpha * alpha)));
  float most = greatest(lights.ambient);
  for (const Lamp& lamp : lights.lamps) most += mostReflected(lamp, box, peak);
  for (const LightRig::Sky& sky : lights.skies) {
    const Environment& all = *sky.environment;
    most += greatest(sky.power) * std::min(all.mostRadiance, all.mostIrradiance * std::numbers::pi_v<float> * peak);
  }
  return most;
}

}  // namespace olema
