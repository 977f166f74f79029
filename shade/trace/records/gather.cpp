#include "shade/trace/records/gather.h"

namespace olema {

/// Pairs are for the diffuse lobe and the specular one.
struct Gatherer::Round {
  [[nodiscard]] Vec2f lobesAlong(const Vec3f& direction) const {
    const float cosine = frame.normal.dot(direction);
    return cosine > 0 ? Vec2f(cosine / kPi, lobe.density(direction)) : Vec2f(0);
  }

  /// The balance heuristic, where a source's own rays add `sourceDensity`.
  [[nodiscard]] Vec2f weights(const Vec2f& lobes, float sourceDensity) const {
    return lobes * float(cosineRays) /
           (lobes.x * float(cosineRays) + lobes.y * float(glossRays) + sourceDensity + 1e-30F);
  }

  /// How a ray's part of the light grows as the normal turns. The horizon's would be endless, and is softened.
  [[nodiscard]] Vec3f tiltOf(const Vec3f& direction) const {
    const float cosine = frame.normal.dot(direction);
    return (direction - frame.normal * cosine) * (1.15F / (std::abs(cosine) + 0.12F));
  }

  void addSky(const SkySource::Sample& value, const Vec2f& lobes, const Vec3f& open) const {
    const Vec2f weight = weights(lobes, value.density * float(skyRays));
    const Vec3f light = value.radiance * weight.x;
    sums.skySampled += light;
    // Without a sky to weigh them by, all directions count alike.
    const float mirrored = (brightness(value.radiance) + 1e-12F) * weight.y;
    sums.glossSkySampled += mirrored;
    if (open == Vec3f(0)) return;
    sums.skySeen += light * open;
    sums.glossSkySeen += mirrored * brightness(open);
    sums.glossSky += value.radiance * (weight.y * open);
    sums.gradient += tiltOf(value.direction) * brightness(light * open);
  }

  GatherSums& sums;
  Frame frame;
  GgxLobe lobe;
  int cosineRays, glossRays, skyRays, emitterRays;
  float spacing, smoothness;
};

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

void Gatherer::gather(const RecordSite& site, float spacing, int count, uint32_t roundIndex, GatherSums& sums) {
  constexpr float kRoughEnoughForCosineRays = 0.65F, kHotOverExpected = 5;
  const RayObject& object = context_.scene.objectOf(site.hit);
  const RayOrigin middle = object.originAt(site.hit, context_.now(), site.back);
  const Frame frame(middle.normal);
  const PointMaterial& material = site.material;
  const bool needsGlossRays = !material.isMatte() && material.roughness < kRoughEnoughForCosineRays;
  const Round round{sums,
                    frame,
                    material.isMatte() ? GgxLobe(frame, site.toEye, 1) : material.lobe(middle.normal, site.toEye),
                    count,
                    !needsGlossRays             ? 0
                    : material.metallic > 0.25F ? count
                                                : std::max(count / 2, 1),
                    context_.sky.exists() ? count : 0,
                    emitterRaysFor(site.hit.position, middle, count),
                    spacing,
                    material.smoothness()};
  if (sums.weight == 0) {
    sums.skyUnblocked = context_.sky.unblocked(middle.normal);
    const float expected = brightness(cache_.light(site.hit.position, middle.faceNormal));
    if (expected > 0) sums.hotLevel = kHotOverExpected * context_.quality * expected;
  }

  const float row = context_.scene.moves() ? context_.view.project(middle.position).y : 0;
  const SobolSequence times = context_.sequence(SequenceUse::kTime, roundIndex + 2);
  const auto castAll = [&](SequenceUse use, int rays, const auto& cast) {
    const SobolSequence places = context_.sequence(use, roundIndex);
    for (uint32_t index = site.sequenceIndex * rays, left = rays; left > 0; ++index, --left) {
      const float time = context_.scene.moves() ? context_.view.timeAt(times.number(index), row) : context_.now();
      seed_ = hashBits(index, roundIndex * 16 + uint32_t(use)) | 1;
      cast(object.moves() ? object.flatOriginAt(site.hit, time, site.back) : middle, places[index], time);
    }
  };
  castAll(SequenceUse::kCosine, round.cosineRays, [&](const RayOrigin& origin, const Vec2f& place, float time) {
    castAtSurfaces(round, origin, frame.sampleCosine(place), time, false);
  });
  castAll(SequenceUse::kGloss, round.glossRays, [&](const RayOrigin& origin, const Vec2f& place, float time) {
    castAtSurfaces(round, origin, round.lobe.sample(place), time, true);
  });
  castAll(SequenceUse::kSky, round.skyRays, [&](const RayOrigin& origin, const Vec2f& place, float time) {
    castAtSky(round, origin, context_.sky.sample(place), time);
  });
  castAll(SequenceUse::kEmitter, round.emitterRays, [&](const RayOrigin& origin, const Vec2f& place, float time) {
    Vec3f direction;
    const TintedHit hit = castAtEmitter(caster_, origin, context_.emitters.sample(place), time, seed_, direction);
    if (hit.exists()) addHit(round, hit, direction, round.lobesAlong(direction), false);
  });
  if (hits_.size() >= 2 * kMaxPoints) finish();
}

/// The other rays find emitters too, so this decides only how much noise they make. Where they may give most of the
/// light they get most of the rays, since half of those meet an emitter's far side.
int Gatherer::emitterRaysFor(const Vec3f& position, const RayOrigin& origin, int count) const {
  constexpr float kFaint = 0.03F, kMostForEach = 4;
  if (!context_.emitters.exists()) return 0;
  const float fraction =
      context_.emitters.mostLight(position) / (brightness(cache_.light(position, origin.faceNormal)) + 1e-30F);
  if (!(fraction * context_.quality > kFaint)) return 0;
  return std::max(int(float(count) * std::clamp(kMostForEach * fraction, 0.5F, kMostForEach)), 1);
}

void Gatherer::castAtSurfaces(const Round& round, const RayOrigin& origin, const Vec3f& direction, float time,
                              bool isGloss) {
  const Vec2f lobes = round.lobesAlong(direction), weight = round.weights(lobes, 0);
  if (lobes.x == 0) return;
  const TintedHit hit = caster_.intersectThroughGlass(origin.gatherRay(direction, time, seed_));
  GatherSums& sums = round.sums;
  if (isGloss) {
    sums.reflectsSeveral |= sums.reflectedObject != -2 && sums.reflectedObject != hit.object;
    sums.reflectedObject = hit.object;
    sums.reflectsMotion |= hit.exists() && context_.scene.objectOf(hit).moves();
  }
  sums.weight += weight.x;
  sums.glossWeight += weight.y;
  round.addSky(context_.sky.at(direction), lobes, hit.exists() ? Vec3f(0) : hit.tint);
  if (!hit.exists()) {
    sums.openWeight += weight.x;
    return;
  }
  const float inverseDistance = 1 / std::max(hit.distance, round.spacing);
  sums.inverseDistance += weight.x * inverseDistance;
  sums.glossInverseDistance += weight.y * inverseDistance;
  addHit(round, hit, direction, lobes, context_.bounces > 0);
}

void Gatherer::castAtSky(const Round& round, const RayOrigin& origin, const SkySource::Sample& sky, float time) {
  const Vec2f lobes = round.lobesAlong(sky.direction);
  if (lobes.x > 0) round.addSky(sky, lobes, caster_.transmittance(origin.gatherRay(sky.direction, time, 0)));
}

void Gatherer::addHit(const Round& round, const TintedHit& hit, const Vec3f& direction, const Vec2f& lobes,
                      bool withReflected) {
  const float emitterDensity =
      round.emitterRays > 0 ? context_.emitters.density(hit, direction) * float(round.emitterRays) : 0;
  pending_.push_back({&round.sums, direction, round.tiltOf(direction), hit.tint, round.weights(lobes, emitterDensity),
                      withReflected ? round.weights(lobes, 0) : Vec2f(0), round.smoothness});
  hits_.push_back(hit);
  hits_.back().footprint = round.spacing + hit.distance / 16;
}

void Gatherer::finish() {
  materials_.resize(hits_.size());
  evaluateMaterials(context_.scene, hits_, materials_);
  for (size_t i = 0; i < hits_.size(); ++i) {
    const Pending& ray = pending_[i];
    const Vec3f normal = hits_[i].normalFacing(ray.direction), albedo = materials_[i].albedo() * ray.tint;
    const Vec3f emission = materials_[i].emission * ray.tint;
    Vec3f reflected(0), mirrored(0);
    if (ray.reflected.x > 0 && albedo != Vec3f(0)) {
      reflected = mirrored = albedo * cache_.light(hits_[i].position, normal);
      if (ray.smoothness > 0) {
        mirrored += albedo * context_.lights.unshadowedLight(hits_[i].position, normal) * ray.smoothness;
      }
    }
    const float kept = std::min(ray.sums->hotLevel / (brightness(reflected) + 1e-30F), 1.0F);
    ray.sums->hotSpots += reflected * ((1 - kept) * ray.reflected.x);
    reflected *= kept;
    const Vec3f diffuse = emission * ray.emitted.x + reflected * ray.reflected.x;
    ray.sums->surfaces += diffuse;
    ray.sums->gradient += ray.tilt * brightness(diffuse);
    ray.sums->glossSurfaces += emission * ray.emitted.y + mirrored * ray.reflected.y;
  }
  hits_.clear();
  pending_.clear();
}

void setGathered(const GatherSums& sums, float roughness, Record& record) {
  const float weight = std::max(sums.weight, 1e-6F);
  // A blurred picture of the sky keeps fine detail, but has the wrong shape for a rough lobe, whose rays serve better.
  constexpr float kPictureRoughness = 0.2F, kRayRoughness = 0.35F;
  const float rough = fade(kPictureRoughness, kRayRoughness, roughness);
  const Vec3f reflection = (sums.glossSurfaces + sums.glossSky * rough) / std::max(sums.glossWeight, 1e-20F);
  record.setColor(kDiffuseField, sums.diffuse());
  record.values[kOpennessField] = sums.openWeight / weight;
  record.setColor(kReflectionField, std::isfinite(brightness(reflection)) ? reflection : Vec3f(0));
  record.values[kReflectionOpennessField] =
      sums.glossSkySampled > 0 ? (1 - rough) * sums.glossSkySeen / sums.glossSkySampled : 0;
  const float sampled = brightness(sums.surfaces + sums.skySeen);
  record.gradient = sampled > 0 && sampled < 1e30F ? sums.gradient / sampled : Vec3f(0);
}

}  // namespace olema
