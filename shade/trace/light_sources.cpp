#include "shade/trace/light_sources.h"

#include <Imath/ImathBoxAlgo.h>

#include "core/random.h"
#include "shade/trace/hit_shading.h"
#include "shade/trace/sampling.h"

namespace olema {
namespace {

/// A triangle's power is its area times its emission, averaged round its middle.
void measureEmitters(const RayScene& scene, std::span<const MeshPoint> middles, float* areas, float* powers) {
  std::vector<Hit> hits;
  for (const MeshPoint& middle : middles) {
    const auto [corners, normal] = scene.objectOf(middle).placedAt(middle.triangle, kMidShutter);
    const auto area = float(Vec3d(corners[1] - corners[0]).cross(Vec3d(corners[2] - corners[0])).length() / 2);
    areas[hits.size()] = area;
    hits.push_back({middle, mixCorners(corners, middle.weights), normal});
    hits.back().footprint = std::sqrt(area);
  }
  std::vector<Vec3f> emission(hits.size());
  evaluateEmission(scene, hits, emission);
  for (size_t i = 0; i < hits.size(); ++i) {
    const float power = brightness(emission[i]) * areas[i];
    powers[i] = power > 0 ? std::min(power, 1e30F) : 0;
  }
}

}  // namespace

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

EmitterSource::EmitterSource(const RayScene& scene, const ParallelFor& parallelFor)
    : firstOfObject_(scene.objects().size(), kNotListed) {
  // Past this many, emission is so widespread that gather rays find it by themselves.
  constexpr size_t kMostTriangles = 1 << 20;
  for (int index = 0; index < int(scene.objects().size()) && triangles_.size() < kMostTriangles; ++index) {
    const RayObject& object = scene.objects()[index];
    if (!object.shape || !object.shader->material().emits()) continue;
    firstOfObject_[index] = int(triangles_.size());
    for (int triangle = 0; triangle < int(object.mesh().vertices.size()); ++triangle) {
      triangles_.push_back({index, triangle, Vec2f(1.0F / 3)});
    }
  }
  std::vector<float> areas(triangles_.size()), powers(triangles_.size());
  parallelFor(divideUp(int(triangles_.size()), kMaxPoints), [&](int firstRun, int endRun) {
    for (size_t first = size_t(firstRun) * kMaxPoints; first < size_t(endRun) * kMaxPoints; first += kMaxPoints) {
      const std::span run =
          std::span(triangles_).subspan(first, std::min<size_t>(kMaxPoints, triangles_.size() - first));
      measureEmitters(scene, run, &areas[first], &powers[first]);
    }
  });

  double total = 0;
  size_t objects = 0;
  const std::vector<MeshPoint> listed = std::exchange(triangles_, {});
  perArea_.resize(listed.size());
  for (size_t i = 0; i < listed.size(); ++i) {
    objects += size_t(listed[i].triangle == 0);
    if (powers[i] == 0) continue;
    triangles_.push_back(listed[i]);
    const float before = sums_.back();
    perArea_[i] = (sums_.emplace_back(float(total += powers[i])) - before) / areas[i];
    Group& group = groups_[objects % groups_.size()];
    group.power += powers[i];
    for (const Vec3f& corner : scene.objectOf(listed[i]).triangleAt(listed[i].triangle, kMidShutter)) {
      group.bound.extendBy(corner);
    }
  }
  const size_t steps = std::bit_ceil(triangles_.size());
  for (uint32_t step = 0, triangle = 0; step <= steps && exists(); ++step) {
    const float power = float(step) / float(steps) * sums_.back();
    while (triangle + 1 < triangles_.size() && sums_[triangle + 1] <= power) ++triangle;
    guide_.push_back(triangle);
  }
}

MeshPoint EmitterSource::sample(const Vec2f& place) const {
  const auto step = size_t(place.x * float(guide_.size() - 1));
  const std::span sums = std::span(sums_).subspan(guide_[step], guide_[step + 1] - guide_[step] + 2);
  const auto [chosen, rest] = findInRunningSums(sums, place.x * sums_.back());
  MeshPoint point = triangles_[guide_[step] + chosen];
  point.weights = Vec2f(1 - place.y, place.y) * std::sqrt(rest);
  return point;
}

float EmitterSource::mostLight(const Vec3f& point) const {
  float sum = 0;
  for (const Group& group : groups_) {
    if (group.power == 0) continue;
    const float nearest = (Imath::clip(point, group.bound) - point).length2();
    sum += group.power / (kPi * (nearest + group.bound.size().length2() / 256 + 1e-30F));
  }
  return sum;
}

float EmitterSource::density(const Hit& hit, const Vec3f& direction) const {
  const int first = firstOfObject_[hit.object];
  if (first == kNotListed || !exists()) return 0;
  const float cosine = std::max(std::abs(hit.faceNormal.dot(direction)), 1e-6F);
  return perArea_[first + hit.triangle] / sums_.back() * hit.distance * hit.distance / cosine;
}

TintedHit castAtEmitter(RayCaster& caster, const RayOrigin& origin, const MeshPoint& emitter, float time, uint32_t seed,
                        Vec3f& direction) {
  const RayObject& object = caster.scene().objectOf(emitter);
  Hit hit = object.hitAt(emitter, time);
  hit.distance = lengthOf(hit.position - origin.position);
  direction = unit(hit.position - origin.position);
  if (!(direction.dot(origin.faceNormal) > 1e-4F)) return {};
  const Vec3f open =
      caster.transmittance({origin.position, direction, time, hit.distance * 0.9995F - origin.clearance});
  const bool arrives =
      toUnitInterval(hashBits(seed)) < greatest(open) * object.opacityAt(emitter.triangle, emitter.weights);
  return arrives ? TintedHit{hit, open / greatest(open)} : TintedHit();
}

}  // namespace olema
