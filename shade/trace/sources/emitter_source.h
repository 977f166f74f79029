// Importance sampling of the surfaces that emit.
#pragma once

#include "shade/trace/rays/ray_scene.h"
#include "shade/trace/sources/emitter_clusters.h"

namespace olema {

/// The triangles that emit, chosen by their power; or first a cluster of them, by what it would give one point.
class EmitterSource {
 public:
  static constexpr size_t kMostClusters = 64;

  struct Choice {
    std::array<float, kMostClusters + 1> sums;  ///< Of the clusters' chances, to no set scale.
  };

  EmitterSource(const RayScene& scene, const ParallelFor& parallelFor);

  [[nodiscard]] bool exists() const { return sums_.back() > 0; }
  [[nodiscard]] MeshPoint sample(const Vec2f& place) const;
  /// About the most that a white Lambert surface at a point could return of them, by the bounds of their objects.
  [[nodiscard]] float mostLight(const Vec3f& point) const;
  /// Per steradian, of sampling a hit as seen along `direction`.
  [[nodiscard]] float density(const Hit& hit, const Vec3f& direction) const;

  void favourNear(const Vec3f& position, const Vec3f& normal, Choice& choice) const;
  [[nodiscard]] MeshPoint sample(const Vec2f& place, const Choice& choice) const;
  [[nodiscard]] float density(const Hit& hit, const Vec3f& direction, const Choice& choice) const;

 private:
  static constexpr int kNotListed = -1;

  struct Group {
    Box3f bound;
    float power = 0;
  };

  /// A run of `triangles_`.
  struct Cluster {
    Vec3f centre;
    float radius;
    float powerBefore, power;
  };

  void list(std::span<Emitter> emitters);

  std::vector<Cluster> clusters_;
  std::vector<int> firstOfObject_;
  std::array<Group, 8> groups_;  ///< One for each object, until they are too many.

  std::vector<MeshPoint> triangles_;  ///< Those that do emit, with the running sums of their powers.
  std::vector<float> sums_{0};
  std::vector<uint32_t> guide_;     ///< The triangle at each of many even steps of power, which shortens the search.
  std::vector<float> perArea_;      ///< For every triangle of the listed objects.
  std::vector<uint8_t> clusterOf_;  ///< Likewise.
};

/// Sets `direction`, and returns the emitter's `hit` if the ray gets to it.
TintedHit castAtEmitter(RayCaster& caster, const RayOrigin& origin, Hit hit, uint32_t seed, Vec3f& direction);

}  // namespace olema
