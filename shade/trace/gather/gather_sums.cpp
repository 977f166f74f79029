#include "shade/trace/gather/gather_sums.h"

namespace olema {

Vec3f GatherSums::diffuse() const {
  Vec3f light = surfaces / std::max(weight, 1e-6F);
  for (int i = 0; i < 3; ++i) {
    light[i] +=
        skyUnblocked[i] * (skySampled[i] > 0 ? skySeen[i] / skySampled[i] : openWeight / std::max(weight, 1e-6F));
  }
  return std::isfinite(brightness(light)) ? light : Vec3f(0);
}

Vec3f GatherSums::hotLight() const {
  const Vec3f light = hotSpots / std::max(weight, 1e-6F);
  return std::isfinite(brightness(light)) ? light : Vec3f(0);
}

void setGathered(const GatherSums& sums, float roughness, Record& record) {
  const float weight = std::max(sums.weight, 1e-6F);
  // A blurred picture of the sky keeps fine detail, but has the wrong shape for a rough lobe, whose rays serve better.
  constexpr float kPictureRoughness = 0.2F, kRayRoughness = 0.35F;
  const float rough = fade(kPictureRoughness, kRayRoughness, roughness);
  // Rays at emitters do not count in the lobe's weight, which may be nearly 0 if its own were few.
  const Vec3f reflection = (sums.glossSurfaces + sums.glossSky * rough) / std::max(sums.glossWeight, 1e-20F) +
                           sums.glossEmission / std::max(sums.glossWeight, weight / 2);
  record.setColor(kDiffuseField, sums.diffuse());
  record.values[kOpennessField] = sums.openWeight / weight;
  record.setColor(kReflectionField, std::isfinite(brightness(reflection)) ? reflection : Vec3f(0));
  record.values[kReflectionOpennessField] =
      sums.glossSkySampled > 0 ? (1 - rough) * sums.glossSkySeen / sums.glossSkySampled : 0;
  const float sampled = brightness(sums.surfaces + sums.skySeen);
  record.gradient = sampled > 0 && sampled < 1e30F ? sums.gradient / sampled : Vec3f(0);
}

}  // namespace olema
