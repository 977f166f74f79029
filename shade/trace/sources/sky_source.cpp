#include "shade/trace/sources/sky_source.h"

#include "core/random.h"
#include "shade/trace/sampling.h"

namespace olema {

SkySource::SkySource(const LightRig& lights, float quality)
    : side_(int(std::bit_ceil(unsigned(64 * std::sqrt(std::clamp(quality, 1.0F, 64.0F)))))) {
  for (const LightRig::Sky& sky : lights.skies) {
    const float power = sky.environment->distribution.total() * brightness(sky.power);
    if (!sky.shadowed || !(power > 0)) continue;
    skies_.push_back(&sky);
    sums_.push_back(sums_.back() + power);
  }
  Random jitter(1);
  for (int row = 0; row < side_ && exists(); ++row) {
    for (int column = 0; column < side_; ++column) {
      const float x = (float(column) + jitter.uniform()) / float(side_),
                  y = (float(row) + jitter.uniform()) / float(side_);
      const auto [chosen, rest] = chooseByRunningSums(sums_, x);
      drawn_.push_back(at(skies_[chosen]->toWorld(skies_[chosen]->environment->distribution.sample({rest, y}))));
    }
  }
}

SkySource::Sample SkySource::at(const Vec3f& direction) const {
  Sample value{direction};
  for (const LightRig::Sky* sky : skies_) {
    const Vec3f& radiance = sky->environment->distribution.radiance(sky->toPicture(direction));
    value.radiance += radiance * sky->power;
    value.density += brightness(radiance) * densityPerBrightness(*sky);
  }
  return value;
}

Vec3f SkySource::unblocked(const Vec3f& normal) const {
  Vec3f sum(0);
  for (const LightRig::Sky* sky : skies_) {
    sum += sky->environment->irradiance.towards(sky->toPicture(normal)) * sky->power;
  }
  return sum;
}

}  // namespace olema
