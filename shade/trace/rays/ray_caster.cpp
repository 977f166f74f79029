#include <embree3/rtcore.h>

#include "shade/trace/glass.h"
#include "shade/trace/ray_lanes.h"
#include "shade/trace/rays/opacity_map.h"
#include "shade/trace/rays/ray_scene.h"
#include "shade/trace/sampling.h"

namespace olema {
namespace {

constexpr size_t kPacket = kRayLanes;

int objectOf(unsigned instance, unsigned geometry) {
  return int(instance != RTC_INVALID_GEOMETRY_ID ? instance : geometry);
}

/// Where a ray meets the triangle that Embree names. Embree's own weights come from approximate reciprocals, which
/// differ by CPU maker.
struct Crossing {
  Crossing(const Triangle& corners, const Vec3f& origin, const Vec3f& direction)
      : weights(withinTriangle(weightsInPlane(corners, origin, direction))),
        position(mixCorners(corners, weights)),
        distance(lengthOf(position - origin)) {}

  Vec2f weights;
  Vec3f position;
  float distance;
};

/// What a shadow ray has passed. Hits come in any order, but the depth of glass is the distances at which the ray
/// leaves solids, less those at which it enters them.
struct Shadow {
  [[nodiscard]] Vec3f transmittance(float far) const {
    if (depth == Vec3f(0) && inside == Vec3f(0)) return surfaces;
    return surfaces * attenuation(depth + (far < kEndless && least(inside) >= 0 ? inside * far : Vec3f(0)), 1);
  }

  Vec3f surfaces{1}, depth{0};
  Vec3f inside{0};  ///< The absorption where it ends.
  bool isBent = false;
};

/// Embree calls the filter for each candidate hit, and goes on past those that it rejects.
struct Query : RTCIntersectContext {
  Query(const RayScene& within, RTCFilterFunctionN filterOrNull) : RTCIntersectContext(), scene(within) {
    rtcInitIntersectContext(this);
    filter = filterOrNull;
  }

  /// `stops` is given the candidate's lane, and its point.
  template <class Stops>
  static void filterHits(const RTCFilterFunctionNArguments* arguments, Stops stops) {
    RTCHitN* hits = arguments->hit;
    for (unsigned lane = 0, width = arguments->N; lane < width; ++lane) {
      if (arguments->valid[lane] == 0) continue;
      const MeshPoint point{objectOf(RTCHitN_instID(hits, width, lane, 0), RTCHitN_geomID(hits, width, lane)),
                            int(RTCHitN_primID(hits, width, lane)),
                            {RTCHitN_u(hits, width, lane), RTCHitN_v(hits, width, lane)}};
      if (!stops(lane, point)) arguments->valid[lane] = 0;
    }
  }

  /// A ray's id is Ray::seed.
  static void stopByChance(const RTCFilterFunctionNArguments* arguments) {
    const RayScene& scene = static_cast<Query*>(arguments->context)->scene;
    filterHits(arguments, [&](unsigned lane, const MeshPoint& point) {
      const float opacity = scene.objectOf(point).opacityAt(point.triangle, point.weights);
      const uint32_t seed = RTCRayN_id(arguments->ray, arguments->N, lane);
      return opacity >= 1 ||
             opacity > (seed == 0 ? 0 : toUnitInterval(hashBits(seed, point.object * 0x9E3779B9U + point.triangle)));
    });
  }

  /// A ray's id is its place in `shadows`.
  static void attenuate(const RTCFilterFunctionNArguments* arguments) {
    constexpr float kAsGoodAsDark = 1e-4F;
    const auto& query = *static_cast<Query*>(arguments->context);
    filterHits(arguments, [&](unsigned lane, const MeshPoint& point) {
      const RayObject& object = query.scene.objectOf(point);
      const float opacity = object.opacityAt(point.triangle, point.weights);
      if (opacity >= 1 && !object.isGlass()) return true;
      const uint32_t id = RTCRayN_id(arguments->ray, arguments->N, lane);
      Shadow& shadow = query.shadows[id];
      const Vec3f glass = object.isGlass() ? object.opacityMap->glassAt(point.triangle, point.weights) : Vec3f(0);
      shadow.isBent |= object.isSolidGlass();
      shadow.surfaces *= Vec3f(1 - opacity) + glass * opacity;
      if (object.isGlass() && object.opacityMap->absorption() != Vec3f(0)) {
        const Ray& ray = query.rays[id];
        const Hit hit = object.hitAt(point, ray.time);
        const Vec3f change = object.opacityMap->absorption() * (hit.isBack(ray.direction) ? -1.0F : 1.0F);
        shadow.inside += change;
        shadow.depth -= change * lengthOf(hit.position - ray.origin);
      }
      return greatest(shadow.surfaces) < kAsGoodAsDark;
    });
  }

  const RayScene& scene;
  const Ray* rays = nullptr;
  Shadow* shadows = nullptr;
};

/// Embree may never return from a ray that is not a number, or is far out of its range.
bool isTraceable(const Ray& ray) {
  return ray.origin.length2() < 1e34F && std::abs(ray.direction.length2() - 1) < 0.5F && ray.near <= ray.far;
}

RTCRay toEmbree(const Ray& ray, uint32_t id) {
  const Vec3f &from = ray.origin, &along = ray.direction;
  return {from.x, from.y, from.z, ray.near, along.x, along.y, along.z, ray.time, ray.far, ~0U, id, 0};
}

struct alignas(32) Packet {
  Packet(std::span<const Ray> rays, bool idsAreLanes) {
    RTCRay8& to = embree.ray;
    for (size_t i = 0; i < kPacket; ++i) {
      embree.hit.geomID[i] = embree.hit.instID[0][i] = RTC_INVALID_GEOMETRY_ID;
      valid[i] = i < rays.size() && isTraceable(rays[i]) ? -1 : 0;
      const Ray& ray = valid[i] != 0 ? rays[i] : kIdle;
      std::tie(to.org_x[i], to.org_y[i], to.org_z[i]) = std::tie(ray.origin.x, ray.origin.y, ray.origin.z);
      std::tie(to.dir_x[i], to.dir_y[i], to.dir_z[i]) = std::tie(ray.direction.x, ray.direction.y, ray.direction.z);
      std::tie(to.tnear[i], to.tfar[i], to.time[i]) = std::tie(ray.near, ray.far, ray.time);
      std::tie(to.mask[i], to.id[i], to.flags[i]) = std::tuple(~0U, idsAreLanes ? uint32_t(i) : ray.seed, 0U);
    }
  }

  [[nodiscard]] Vec3f origin(int i) const { return {embree.ray.org_x[i], embree.ray.org_y[i], embree.ray.org_z[i]}; }
  [[nodiscard]] Vec3f direction(int i) const { return {embree.ray.dir_x[i], embree.ray.dir_y[i], embree.ray.dir_z[i]}; }
  /// A bit for each.
  [[nodiscard]] uint32_t lanesThatHit() const {
    uint32_t lanes = 0;
    for (size_t i = 0; i < kPacket; ++i) lanes |= uint32_t(embree.hit.geomID[i] != RTC_INVALID_GEOMETRY_ID) << i;
    return lanes;
  }

  static constexpr Ray kIdle{Vec3f(0), Vec3f(0, 0, 1)};

  std::array<int, kPacket> valid;
  RTCRayHit8 embree;
};

struct Crossings {
  Crossings(const std::array<Lanes<Vec3f>, 3>& corners, const Packet& packet) {
    forEachRay([&](int i) {
      const Crossing crossing({corners[0][i], corners[1][i], corners[2][i]}, packet.origin(i), packet.direction(i));
      weights.set(i, crossing.weights);
      positions.set(i, crossing.position);
      distances[i] = crossing.distance;
    });
  }

  Lanes<Vec2f> weights;
  Lanes<Vec3f> positions;
  FloatLanes distances;
};

}  // namespace

Hit RayCaster::intersect(const Ray& ray) {
  if (!isTraceable(ray)) return {};
  ++count_;
  Query query(scene_, scene_.hasClearSurfaces_ ? Query::stopByChance : nullptr);
  RTCRayHit found;
  found.ray = toEmbree(ray, ray.seed);
  found.hit.geomID = found.hit.instID[0] = RTC_INVALID_GEOMETRY_ID;
  rtcIntersect1(scene_.scene_.get(), &query, &found);
  if (found.hit.geomID == RTC_INVALID_GEOMETRY_ID) return {};
  const int object = objectOf(found.hit.instID[0], found.hit.geomID), triangle = int(found.hit.primID);
  const auto& [corners, normal] = placed(object, triangle, ray.time);
  const Crossing crossing(corners, ray.origin, ray.direction);
  return {{object, triangle, crossing.weights}, crossing.position, normal, ray.time, crossing.distance};
}

template <class Found>
[[gnu::flatten]] void RayCaster::intersectPackets(std::span<const Ray> rays, bool areCoherent, std::span<Found> hits) {
  count_ += std::ssize(rays);
  std::fill_n(hits.begin(), rays.size(), Found());
  for (size_t first = 0; first < rays.size(); first += kPacket) {
    Query query(scene_, scene_.hasClearSurfaces_ ? Query::stopByChance : nullptr);
    if (areCoherent) query.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
    Packet packet(rays.subspan(first), false);
    rtcIntersect8(packet.valid.data(), scene_.scene_.get(), &query, &packet.embree);
    const uint32_t lanesThatHit = packet.lanesThatHit();
    if (lanesThatHit == 0) continue;

    std::array<Lanes<Vec3f>, 3> corners{};
    for (uint32_t lanes = lanesThatHit; lanes != 0; lanes &= lanes - 1) {
      const int i = std::countr_zero(lanes);
      Hit& hit = hits[first + i];
      hit.object = objectOf(packet.embree.hit.instID[0][i], packet.embree.hit.geomID[i]);
      hit.triangle = int(packet.embree.hit.primID[i]);
      hit.time = rays[first + i].time;
      const PlacedTriangle& triangle = placed(hit.object, hit.triangle, hit.time);
      hit.faceNormal = triangle.normal;
      for (int corner = 0; corner < 3; ++corner) corners[corner].set(i, triangle.corners[corner]);
    }
    const Crossings crossings(corners, packet);
    for (uint32_t lanes = lanesThatHit; lanes != 0; lanes &= lanes - 1) {
      const int i = std::countr_zero(lanes);
      Hit& hit = hits[first + i];
      hit.weights = crossings.weights[i];
      hit.position = crossings.positions[i];
      hit.distance = crossings.distances[i];
    }
  }
}

void RayCaster::intersect(std::span<const Ray> rays, std::span<Hit> hits) { intersectPackets(rays, true, hits); }

void RayCaster::intersectThroughGlass(std::span<const Ray> rays, std::span<TintedHit> hits) {
  intersectPackets(rays, false, hits);
  for (size_t i = 0; i < rays.size() && scene_.hasGlass_; ++i) hits[i] = passGlass(rays[i], hits[i]);
}

TintedHit RayCaster::passGlass(Ray ray, const Hit& first) {
  constexpr int kMostFaces = 32;
  TintedHit found{first};
  float passed = 0;
  for (int face = 0; face < kMostFaces && found.exists() && scene_.objectOf(found).isGlass(); ++face) {
    const OpacityMap& map = *scene_.objectOf(found).opacityMap;
    if (found.isBack(ray.direction)) found.tint *= attenuation(map.absorption(), found.distance - passed);
    const Vec3f glass = map.glassAt(found.triangle, found.weights);
    if (!(toUnitInterval(hashBits(ray.seed, ~face)) < greatest(glass))) break;
    passed = found.distance;
    ray.near = passed * 1.0001F + 2e-5F * lengthOf(found.position);
    found = {intersect(ray), found.tint * glass / greatest(glass),
             found.isBent || scene_.objectOf(found).isSolidGlass()};
  }
  return found;
}

Vec3f RayCaster::transmittance(const Ray& ray, bool* isBent) {
  if (!isTraceable(ray)) return Vec3f(1);
  ++count_;
  Shadow shadow;
  Query query(scene_, scene_.hasClearSurfaces_ || scene_.hasGlass_ ? Query::attenuate : nullptr);
  query.rays = &ray;
  query.shadows = &shadow;
  RTCRay traced = toEmbree(ray, 0);
  rtcOccluded1(scene_.scene_.get(), &query, &traced);
  if (isBent != nullptr) *isBent = shadow.isBent;
  return traced.tfar < 0 ? Vec3f(0) : shadow.transmittance(ray.far);
}

void RayCaster::transmittance(std::span<const Ray> rays, std::span<Vec3f> fractions, bool* areBent) {
  // Embree shows a packet the moving surfaces of each span of time that any of its rays is in, and so some twice.
  const auto isAtAnotherTime = [&](const Ray& ray) { return ray.time != rays[0].time; };
  if (rays.size() == 1 || (scene_.hasMovingClearSurfaces_ && std::ranges::any_of(rays, isAtAnotherTime))) {
    for (size_t i = 0; i < rays.size(); ++i) fractions[i] = transmittance(rays[i], areBent ? &areBent[i] : nullptr);
    return;
  }
  count_ += std::ssize(rays);
  for (size_t first = 0; first < rays.size(); first += kPacket) {
    std::array<Shadow, kPacket> shadows;
    Query query(scene_, scene_.hasClearSurfaces_ || scene_.hasGlass_ ? Query::attenuate : nullptr);
    query.rays = &rays[first];
    query.shadows = shadows.data();
    Packet packet(rays.subspan(first), true);
    rtcOccluded8(packet.valid.data(), scene_.scene_.get(), &query, &packet.embree.ray);
    for (size_t i = 0; i < kPacket && first + i < rays.size(); ++i) {
      fractions[first + i] = packet.embree.ray.tfar[i] < 0 ? Vec3f(0) : shadows[i].transmittance(rays[first + i].far);
      if (areBent != nullptr) areBent[first + i] = shadows[i].isBent;
    }
  }
}

[[gnu::flatten]] const PlacedTriangle& RayCaster::placed(int object, int triangle, float time) {
  const RayObject& owner = scene_.objects()[object];
  if (!owner.placedTriangles.empty()) return owner.placedTriangles[triangle];
  if (lastMet_.moveTo(owner, triangle, time)) placed_ = owner.placedAt(triangle, time);
  return placed_;
}

const Facet& RayCaster::facetAt(const MeshPoint& point, float time) {
  const RayObject& owner = scene_.objectOf(point);
  const size_t slot = (uint32_t(point.triangle + 977 * point.object) * 0x9E3779B9U >> 16) % kKeptFacets;
  if (lastLeft_[slot].moveTo(owner, point.triangle, time)) facets_[slot] = Facet(owner, point.triangle, time);
  return facets_[slot];
}

}  // namespace olema
