// Importance sampling of the surfaces that emit.
#pragma once

#include "shade/trace/rays/ray_scene.h"
#include "shade/trace/sources/emitter_clusters.h"

namespace olema {

/// The cells that emit, chosen by their power; or first a cluster of them, by what it would give one point.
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
  /// Keeps a hit's footprint within its cell. It would spread light to dark cells, which no ray is aimed at.
  void narrow(Hit& hit) const {
    if (listedAs_[hit.object] == kNotListed) return;
    hit.footprint = std::min(hit.footprint, listed_[listedAs_[hit.object]].cells.widthOn(hit.triangle));
  }

  void favourNear(const Vec3f& position, const Vec3f& normal, Choice& choice) const;
  [[nodiscard]] MeshPoint sample(const Vec2f& place, const Choice& choice) const;
  [[nodiscard]] float density(const Hit& hit, const Vec3f& direction, const Choice& choice) const;

 private:
  static constexpr int kNotListed = -1;

  struct Group {
    Box3f bound;
    float power = 0;
  };

  /// A run of `cells_`.
  struct Cluster {
    Vec3f centre;
    float radius;
    float powerBefore, power;
  };

  struct Listed {
    EmitterCells cells;
    int first = 0;  ///< Among those of all the listed objects.
  };

  void list(std::span<Emitter> emitters);
  [[nodiscard]] size_t placeOf(const MeshPoint& point) const {
    const Listed& listed = listed_[listedAs_[point.object]];
    return listed.first + listed.cells.indexAt(point);
  }

  std::vector<Cluster> clusters_;
  std::vector<int> listedAs_;  ///< For each object.
  std::vector<Listed> listed_;
  std::array<Group, 8> groups_;  ///< One for each object, until they are too many.

  std::vector<std::pair<int, EmitterCell>> cells_;  ///< Those that do emit, and their objects.
  std::vector<float> sums_{0};                      ///< Of their powers.
  std::vector<uint32_t> guide_;     ///< The cell at each of many even steps of power, which shortens the search.
  std::vector<float> perArea_;      ///< For every cell of the listed objects.
  std::vector<uint8_t> clusterOf_;  ///< Likewise.
};

/// Sets `direction`, and returns the emitter's `hit` if the ray gets to it.
TintedHit castAtEmitter(RayCaster& caster, const RayOrigin& origin, Hit hit, uint32_t seed, Vec3f& direction);

}  // namespace olema
