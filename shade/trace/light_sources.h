// Importance sampling of the light that is too broad to be a lamp: the skies, and surfaces that emit.
#pragma once

#include "shade/trace/ray_scene.h"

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

/// The triangles that emit, chosen by their power.
class EmitterSource {
 public:
  EmitterSource(const RayScene& scene, const ParallelFor& parallelFor);

  [[nodiscard]] bool exists() const { return sums_.back() > 0; }
  [[nodiscard]] MeshPoint sample(const Vec2f& place) const;
  /// About the most that a white Lambert surface at a point could return of them, by the bounds of their objects.
  [[nodiscard]] float mostLight(const Vec3f& point) const;
  /// Per steradian, of sampling a hit as seen along `direction`.
  [[nodiscard]] float density(const Hit& hit, const Vec3f& direction) const;

 private:
  static constexpr int kNotListed = -1;

  struct Group {
    Box3f bound;
    float power = 0;
  };

  std::vector<int> firstOfObject_;
  std::array<Group, 8> groups_;  ///< One for each object, until they are too many.

  std::vector<MeshPoint> triangles_;  ///< Those that do emit, with the running sums of their powers.
  std::vector<float> sums_{0};
  std::vector<uint32_t> guide_;  ///< The triangle at each of many even steps of power, which shortens the search.
  std::vector<float> perArea_;   ///< For every triangle of the listed objects.
};

/// Sets `direction`, and returns the emitter's `hit` if the ray gets to it.
TintedHit castAtEmitter(RayCaster& caster, const RayOrigin& origin, Hit hit, uint32_t seed, Vec3f& direction);

}  // namespace olema
