#include <embree3/rtcore.h>

#include "shade/trace/ray_scene.h"
#include "shade/trace/sampling.h"

namespace olema {
namespace {

constexpr size_t kPacket = 8;

/// Embree calls the filter for each candidate hit, and goes on past those that it rejects.
struct Query : RTCIntersectContext {
  Query(const RayScene& within, RTCFilterFunctionN filterOrNull) : RTCIntersectContext(), scene(within) {
    rtcInitIntersectContext(this);
    filter = filterOrNull;
    transmittances.fill(1);
  }

  /// `stops` is given the ray's id, a number that stands for the triangle, and the opacity there.
  template <class Stops>
  static void filterHits(const RTCFilterFunctionNArguments* arguments, Stops stops) {
    const RayScene& scene = static_cast<Query*>(arguments->context)->scene;
    RTCHitN* hits = arguments->hit;
    for (unsigned lane = 0, width = arguments->N; lane < width; ++lane) {
      if (arguments->valid[lane] == 0) continue;
      const unsigned instance = RTCHitN_instID(hits, width, lane, 0), triangle = RTCHitN_primID(hits, width, lane);
      const unsigned object = instance != RTC_INVALID_GEOMETRY_ID ? instance : RTCHitN_geomID(hits, width, lane);
      const float opacity = scene.objects()[object].opacityAt(
          int(triangle), {RTCHitN_u(hits, width, lane), RTCHitN_v(hits, width, lane)});
      if (opacity < 1 && !stops(RTCRayN_id(arguments->ray, width, lane), object * 0x9E3779B9U + triangle, opacity)) {
        arguments->valid[lane] = 0;
      }
    }
  }

  /// The id is Ray::seed.
  static void stopByChance(const RTCFilterFunctionNArguments* arguments) {
    filterHits(arguments, [](uint32_t seed, uint32_t triangle, float opacity) {
      return opacity > (seed == 0 ? 0 : toUnitInterval(hashBits(seed, triangle)));
    });
  }

  /// The id is the ray's lane.
  static void attenuate(const RTCFilterFunctionNArguments* arguments) {
    constexpr float kAsGoodAsDark = 1e-4F;
    auto& fractions = static_cast<Query*>(arguments->context)->transmittances;
    filterHits(arguments, [&](uint32_t lane, uint32_t /*triangle*/, float opacity) {
      return (fractions[lane] *= 1 - opacity) < kAsGoodAsDark;
    });
  }

  const RayScene& scene;
  std::array<float, kPacket> transmittances;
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
      const Ray ray = valid[i] != 0 ? rays[i] : Ray{Vec3f(0), Vec3f(0, 0, 1)};
      std::tie(to.org_x[i], to.org_y[i], to.org_z[i]) = std::tie(ray.origin.x, ray.origin.y, ray.origin.z);
      std::tie(to.dir_x[i], to.dir_y[i], to.dir_z[i]) = std::tie(ray.direction.x, ray.direction.y, ray.direction.z);
      std::tie(to.tnear[i], to.tfar[i], to.time[i]) = std::tie(ray.near, ray.far, ray.time);
      std::tie(to.mask[i], to.id[i], to.flags[i]) = std::tuple(~0U, idsAreLanes ? uint32_t(i) : ray.seed, 0U);
    }
  }

  std::array<int, kPacket> valid;
  RTCRayHit8 embree;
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
  return found.hit.geomID == RTC_INVALID_GEOMETRY_ID
             ? Hit()
             : locate(ray, found.hit.instID[0], found.hit.geomID, found.hit.primID);
}

void RayCaster::intersect(std::span<const Ray> rays, std::span<Hit> hits) {
  count_ += std::ssize(rays);
  for (size_t first = 0; first < rays.size(); first += kPacket) {
    Query query(scene_, scene_.hasClearSurfaces_ ? Query::stopByChance : nullptr);
    query.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
    Packet packet(rays.subspan(first), false);
    rtcIntersect8(packet.valid.data(), scene_.scene_.get(), &query, &packet.embree);
    const RTCHit8& found = packet.embree.hit;
    for (size_t i = 0; i < kPacket && first + i < rays.size(); ++i) {
      const bool missed = found.geomID[i] == RTC_INVALID_GEOMETRY_ID;
      hits[first + i] = missed ? Hit() : locate(rays[first + i], found.instID[0][i], found.geomID[i], found.primID[i]);
    }
  }
}

float RayCaster::transmittance(const Ray& ray) {
  if (!isTraceable(ray)) return 1;
  ++count_;
  Query query(scene_, scene_.hasClearSurfaces_ ? Query::attenuate : nullptr);
  RTCRay traced = toEmbree(ray, 0);
  rtcOccluded1(scene_.scene_.get(), &query, &traced);
  return traced.tfar < 0 ? 0 : query.transmittances[0];
}

void RayCaster::transmittance(std::span<const Ray> rays, std::span<float> fractions) {
  if (rays.size() == 1) {
    fractions[0] = transmittance(rays[0]);
    return;
  }
  count_ += std::ssize(rays);
  for (size_t first = 0; first < rays.size(); first += kPacket) {
    Query query(scene_, scene_.hasClearSurfaces_ ? Query::attenuate : nullptr);
    Packet packet(rays.subspan(first), true);
    rtcOccluded8(packet.valid.data(), scene_.scene_.get(), &query, &packet.embree.ray);
    for (size_t i = 0; i < kPacket && first + i < rays.size(); ++i) {
      fractions[first + i] = packet.embree.ray.tfar[i] < 0 ? 0 : query.transmittances[i];
    }
  }
}

/// Embree's own weights come from approximate reciprocals, which differ by CPU maker.
Hit RayCaster::locate(const Ray& ray, unsigned instance, unsigned geometry, unsigned triangle) {
  const int index = int(instance != RTC_INVALID_GEOMETRY_ID ? instance : geometry);
  const RayObject& object = scene_.objects()[index];
  if (index != last_.object || int(triangle) != last_.triangle || (ray.time != last_.time && object.moves())) {
    last_.object = index;
    last_.triangle = int(triangle);
    lastCorners_ = object.triangleAt(last_.triangle, ray.time);
    last_.faceNormal = object.faceNormalOf(lastCorners_);
  }
  last_.time = ray.time;
  last_.weights = withinTriangle(weightsInPlane(lastCorners_, ray.origin, ray.direction));
  last_.position = mixCorners(lastCorners_, last_.weights);
  last_.distance = lengthOf(last_.position - ray.origin);
  return last_;
}

}  // namespace olema
