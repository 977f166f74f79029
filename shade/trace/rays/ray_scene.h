// The whole scene as rays see it, and the questions that they ask of it.
#pragma once

#include <span>

#include "shade/trace/rays/ray_object.h"

namespace olema {

/// Immutable, so threads share it.
class RayScene {
 public:
  /// One object for each of the scene's. `device` must outlive it.
  RayScene(std::vector<RayObject> objects, const RayDevice& device, const ParallelFor& parallelFor);

  [[nodiscard]] const std::vector<RayObject>& objects() const { return objects_; }
  [[nodiscard]] const RayObject& objectOf(const MeshPoint& point) const { return objects_[point.object]; }
  [[nodiscard]] bool moves() const { return moves_; }
  [[nodiscard]] bool hasGlass() const { return hasGlass_; }

  /// The point of one object's proxy that best stands for a point of its drawn surface, at a time: the nearest,
  /// and of those about as near, one that faces the same way. It does not exist if the proxy has a hole there.
  [[nodiscard]] MeshPoint standIn(int object, const Vec3f& position, const Vec3f& normal, float pixelSize,
                                  float time) const;

 private:
  friend class RayCaster;

  void addPlaced(int index, const RayDevice& device);
  void addInstance(int index, const RayDevice& device, const ParallelFor& parallelFor);

  std::vector<RayObject> objects_;
  EmbreeScene scene_;
  bool moves_ = false, hasClearSurfaces_ = false, hasGlass_ = false;
  bool hasMovingClearSurfaces_ = false;  ///< Or glass.
};

/// Casts rays and counts them, for one thread. Rays in a span go as packets, so they should start near each other.
class RayCaster {
 public:
  explicit RayCaster(const RayScene& scene) : scene_(scene) {}

  [[nodiscard]] const RayScene& scene() const { return scene_; }
  [[nodiscard]] int64_t count() const { return count_; }

  /// Valid until the next call. Those of recent calls are kept, since neighbouring rays meet the same triangles.
  const Facet& facetAt(const MeshPoint& point, float time);
  RayOrigin originAt(const MeshPoint& point, float time, bool back) {
    return facetAt(point, time).originAt(point.weights, back);
  }

  Hit intersect(const Ray& ray);
  /// For rays that also run side by side, as a camera's do.
  void intersect(std::span<const Ray> rays, std::span<Hit> hits);
  /// For light that is gathered. The ray has a seed, and goes on through glass as often as that is clear, unbent.
  TintedHit intersectThroughGlass(const Ray& ray) { return passGlass(ray, intersect(ray)); }
  void intersectThroughGlass(std::span<const Ray> rays, std::span<TintedHit> hits);
  /// The fraction of light that gets through.
  Vec3f transmittance(const Ray& ray, bool* isBent = nullptr);
  /// `areBent` may be null. Each is as TintedHit has it.
  void transmittance(std::span<const Ray> rays, std::span<Vec3f> fractions, bool* areBent = nullptr);

 private:
  static constexpr int kKeptFacets = 128;

  struct LastTriangle {
    /// Returns whether that is another.
    bool moveTo(const RayObject& newObject, int newTriangle, float newTime) {
      const LastTriangle before = std::exchange(*this, {&newObject, newTriangle, newTime});
      return object != before.object || triangle != before.triangle || (time != before.time && object->moves());
    }

    const RayObject* object = nullptr;
    int triangle = 0;
    float time = 0;
  };

  template <class Found>
  void intersectPackets(std::span<const Ray> rays, bool areCoherent, std::span<Found> hits);
  TintedHit passGlass(Ray ray, const Hit& first);
  const PlacedTriangle& placed(int object, int triangle, float time);

  const RayScene& scene_;
  int64_t count_ = 0;
  // The next ray often meets the same triangle, or leaves it.
  LastTriangle lastMet_;
  PlacedTriangle placed_{};
  std::array<LastTriangle, kKeptFacets> lastLeft_;
  std::array<Facet, kKeptFacets> facets_;
};

}  // namespace olema
