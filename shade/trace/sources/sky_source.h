// Importance sampling of the skies, by their brightness.
#pragma once

#include <span>
#include <vector>

#include "shade/light/light_rig.h"

namespace olema {

/// The shadowed skies together, without their suns. Densities are per steradian. It refers to `lights`.
class SkySource {
 public:
  struct Sample {
    Vec3f direction;
    Vec3f radiance{0};
    float density = 0;
  };

  SkySource(const LightRig& lights, float quality);

  [[nodiscard]] bool exists() const { return !skies_.empty(); }
  [[nodiscard]] std::span<const LightRig::Sky* const> skies() const { return skies_; }
  /// Of a cell of one of those.
  [[nodiscard]] float densityPerBrightness(const LightRig::Sky& sky) const {
    return brightness(sky.power) / sums_.back();
  }
  [[nodiscard]] Sample at(const Vec3f& direction) const;
  [[nodiscard]] const Sample& sample(const Vec2f& place) const {
    return drawn_[int(place.y * float(side_)) * side_ + int(place.x * float(side_))];
  }
  /// What a white Lambert surface returns, with nothing in the way.
  [[nodiscard]] Vec3f unblocked(const Vec3f& normal) const;

 private:
  std::vector<const LightRig::Sky*> skies_;
  std::vector<float> sums_{0};
  int side_;
  std::vector<Sample>
      drawn_;  ///< One in each of `side_` squared strata. Drawing each anew would cost as much as its ray.
};

}  // namespace olema
