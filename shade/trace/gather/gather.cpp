#include "shade/trace/gather/gather.h"

namespace olema {

struct Gatherer::Round {
  [[nodiscard]] float timeAt(const TraceContext& context, float exposure) const {
    return context.scene.moves() ? context.view.timeAt(exposure, row) : context.now();
  }
  [[nodiscard]] RayOrigin originAt(float time) const {
    return object.moves() ? object.flatOriginAt(site.hit, time, site.back) : middle;
  }
  [[nodiscard]] uint32_t seedOf(SequenceUse use, uint32_t ray) const {
    return hashBits(ray, index * 16 + uint32_t(use)) | 1;
  }

  /// `open` is the fraction of the sky that each of the first `count` rays saw. The `bent` lanes' is only diffuse
  /// light.
  void addSky(const GatherRays& rays, int count, const std::array<Vec3f, kRayLanes>& open, uint32_t bent) const {
    Vec3f sampled(0), seen(0), gloss(0), gradient(0);
    float glossSampled = 0, glossSeen = 0;
    uint32_t openLanes = 0;
    for (int lane = 0; lane < count; ++lane) {
      openLanes |= uint32_t(brightness(open[lane]) > 0) << lane;
      const Vec3f radiance = rays.skyRadiances[lane];
      const Vec2f weight = rays.skyWeights[lane];
      sampled += radiance * weight.x;
      // Without a sky to weigh them by, all directions count alike.
      glossSampled += (brightness(radiance) + 1e-12F) * weight.y;
    }
    for (; openLanes != 0; openLanes &= openLanes - 1) {
      const int lane = std::countr_zero(openLanes);
      const Vec3f radiance = rays.skyRadiances[lane];
      const Vec2f weight = rays.skyWeights[lane] * Vec2f(1, float(~bent >> lane & 1));
      const Vec3f light = radiance * weight.x * open[lane];
      seen += light;
      glossSeen += (brightness(radiance) + 1e-12F) * weight.y * brightness(open[lane]);
      gloss += radiance * (weight.y * open[lane]);
      gradient += rays.tilts[lane] * brightness(light);
    }
    sums.skySampled += sampled;
    sums.glossSkySampled += glossSampled;
    sums.skySeen += seen;
    sums.glossSkySeen += glossSeen;
    sums.glossSky += gloss;
    sums.gradient += gradient;
  }

  GatherSums& sums;
  const RecordSite& site;
  const RayObject& object;
  const RayOrigin& middle;
  const GatherPlan& plan;
  SobolSequence times;
  uint32_t index;
  float row, spacing, smoothness;
  bool hasGlossPaths;  ///< Whether its specular lobe is worth them.
};

/// The rays that are drawn at once. Those above the horizon are cast, as a packet.
struct Gatherer::Volley {
  Volley() { open.fill(Vec3f(0)); }
  [[nodiscard]] std::span<const Ray> cast() const { return std::span(rays).first(count); }

  GatherRays drawn;
  std::array<Vec3f, kRayLanes> open;  ///< The fraction of the sky that each lane sees.
  uint32_t bent = 0;                  ///< The lanes whose specular lobe takes another way through glass.
  int count = 0;
  std::array<Ray, kRayLanes> rays;
  std::array<int, kRayLanes> lanes;  ///< Of each of `rays`.
};

void Gatherer::gather(const RecordSite& site, float spacing, int count, GatherSums& sums, uint32_t firstRound,
                      int rounds) {
  constexpr float kRoughEnoughForCosineRays = 0.65F, kHotOverExpected = 5;
  const RayObject& object = context_.scene.objectOf(site.hit);
  const RayOrigin middle = caster_.originAt(site.hit, context_.now(), site.back);
  const Frame frame(middle.normal);
  const PointMaterial& material = site.material;
  const bool needsGlossRays = !material.isMatte() && material.roughness < kRoughEnoughForCosineRays;
  const int glossRays = material.metallic > 0.25F ? count : std::max(count / 2, 1);
  SkyOpenings::Cones openings;
  cache_.openings().findCones(middle.position, middle.normal, openings);
  const GatherPlan plan{frame,
                        material.isMatte() ? GgxLobe(frame, site.toEye, 1) : material.lobe(middle.normal, site.toEye),
                        count,
                        needsGlossRays ? glossRays : 0,
                        context_.sky.exists() ? count : 0,
                        site.mayNeedEmitterRays ? emitterRaysFor(site.hit.position, middle, count) : 0,
                        openings};
  const float row = context_.view.projection().scan().rolls() ? context_.view.project(middle.position).y : 0;
  if (plan.emitterRays > 0) context_.emitters.favourNear(middle.position, middle.normal, emitterChoice_);
  if (sums.weight == 0) {
    sums.skyUnblocked = context_.sky.unblocked(middle.normal);
    const float expected = brightness(cache_.light(site.hit.position, middle.faceNormal));
    if (expected > 0) sums.hotLevel = kHotOverExpected * context_.quality * expected;
  }

  for (uint32_t index = firstRound; index < firstRound + rounds; ++index) {
    const Round round{.sums = sums,
                      .site = site,
                      .object = object,
                      .middle = middle,
                      .plan = plan,
                      .times = context_.sequence(SequenceUse::kTime, index + 2),
                      .index = index,
                      .row = row,
                      .spacing = spacing,
                      .smoothness = material.smoothness(),
                      .hasGlossPaths = context_.bounces > 0 && (needsGlossRays || material.metallic > 0.25F)};
    castRays(round, GatherPlan::Kind::kCosine, plan.cosineRays);
    castRays(round, GatherPlan::Kind::kGloss, plan.glossRays);
    castRays(round, GatherPlan::Kind::kSky, plan.skyRays);
    if (plan.emitterRays > 0) castAtEmitters(round);
  }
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

void Gatherer::castRays(const Round& round, GatherPlan::Kind kind, int count) {
  if (count == 0) return;
  const SequenceUse use = std::array{SequenceUse::kCosine, SequenceUse::kGloss, SequenceUse::kSky}[size_t(kind)];
  const SobolSequence places = context_.sequence(use, round.index);
  for (int first = 0; first < count; first += kRayLanes) {
    const uint32_t firstIndex = round.site.sequenceIndex * count + first;
    const int drawn = std::min(count - first, kRayLanes);
    Volley volley;
    aimGatherRays(round.plan, kind, places, round.times, firstIndex, context_.sky, volley.drawn);
    for (int lane = 0; lane < drawn; ++lane) {
      volley.lanes[volley.count] = lane;
      volley.count += int(volley.drawn.lobes[lane].x != 0);
    }
    for (int i = 0; i < volley.count; ++i) {
      const int lane = volley.lanes[i];
      const float time = round.timeAt(context_, volley.drawn.exposures[lane]);
      volley.rays[i] =
          round.originAt(time).gatherRay(volley.drawn.directions[lane], time, round.seedOf(use, firstIndex + lane));
    }
    kind == GatherPlan::Kind::kSky ? castAtSky(round, volley)
                                   : castAtSurfaces(round, kind == GatherPlan::Kind::kGloss, volley);
    round.addSky(volley.drawn, drawn, volley.open, volley.bent);
  }
}

void Gatherer::castAtSky(const Round& round, Volley& volley) {
  std::array<Vec3f, kRayLanes> open;
  std::array<bool, kRayLanes> areBent{};
  caster_.transmittance(volley.cast(), open, areBent.data());
  for (int i = 0; i < volley.count; ++i) {
    volley.open[volley.lanes[i]] = open[i];
    volley.bent |= uint32_t(areBent[i] && round.hasGlossPaths) << volley.lanes[i];
  }
}

/// Returns the first face.
Hit Gatherer::followGlass(const Round& round, const Ray& ray, float weight) {
  Hit first = caster_.intersect(ray);
  first.widenFrom(round.spacing);
  if (first.exists()) {
    glossPaths_.add({&round.sums.glossSurfaces, Vec3f(weight), ray.direction, first, round.sums.hotLevel, false});
  }
  return first;
}

void Gatherer::castAtSurfaces(const Round& round, bool isGloss, Volley& volley) {
  std::array<TintedHit, kRayLanes> hits;
  caster_.intersectThroughGlass(volley.cast(), hits);
  GatherSums& sums = round.sums;
  const GatherRays& rays = volley.drawn;
  // Misses are counted with no branch, which would often be mispredicted.
  uint32_t found = 0;
  for (int i = 0; i < volley.count; ++i) {
    const TintedHit& hit = hits[i];
    const Vec2f weight = rays.weights[volley.lanes[i]];
    const float missed = float(!hit.exists()), inverseDistance = 1 / std::max(hit.distance, round.spacing);
    volley.open[volley.lanes[i]] = hit.tint * missed;
    sums.weight += weight.x;
    sums.glossWeight += weight.y;
    sums.openWeight += weight.x * missed;
    sums.inverseDistance += weight.x * inverseDistance;
    found |= uint32_t(hit.exists()) << i;
    int shown = hit.object;
    float glossInverseDistance = inverseDistance;
    if (hit.isBent && round.hasGlossPaths) {
      const Hit glass = followGlass(round, volley.rays[i], weight.y);
      volley.bent |= 1U << volley.lanes[i];
      shown = glass.object;
      glossInverseDistance = 1 / std::max(glass.distance, round.spacing);
    }
    sums.glossInverseDistance += weight.y * glossInverseDistance;
    if (!isGloss) continue;
    sums.reflectsSeveral |= sums.reflectedObject != -2 && sums.reflectedObject != shown;
    sums.reflectedObject = shown;
  }
  for (; found != 0; found &= found - 1) {
    const TintedHit& hit = hits[std::countr_zero(found)];
    const int lane = volley.lanes[std::countr_zero(found)];
    const Vec2f weight = rays.weights[lane];
    const RayObject& object = context_.scene.objectOf(hit);
    sums.reflectsMotion |= isGloss && object.moves();
    if (object.isFollowed && !context_.moment) {
      const float travel = lengthOf(object.hitAt(hit, 1).position - object.hitAt(hit, 0).position);
      sums.followedSweep +=
          isGloss && round.smoothness > 0 ? weight.y : weight.x * std::min(travel / hit.distance, 1.0F);
    }
    // What an object shows of itself lies mostly in its crevices, where diffuse light serves.
    const bool showsMirrors = round.hasGlossPaths && hit.object != round.site.hit.object;
    addHit(round, hit, rays.lobes[lane],
           {&sums, rays.directions[lane], rays.tilts[lane], hit.tint, weight, context_.bounces > 0 ? weight : Vec2f(0),
            round.smoothness, showsMirrors});
  }
}

void Gatherer::castAtEmitters(const Round& round) {
  // In three loops, since a large emitter's triangles are in no cache, and so the waits for them overlap.
  const uint32_t firstIndex = round.site.sequenceIndex * round.plan.emitterRays;
  emitters_.resize(round.plan.emitterRays);
  for (uint32_t index = firstIndex; Hit & emitter : emitters_) {
    emitter = {context_.emitters.sample(emitterPlaces_.at(round.index, index++).square, emitterChoice_)};
  }
  for (uint32_t index = firstIndex; Hit & emitter : emitters_) {
    const float time = round.timeAt(context_, emitterTimes_.at(round.index + 2, index++).square.x);
    emitter = context_.scene.objectOf(emitter).hitAt(emitter, time);
  }
  for (uint32_t index = firstIndex; const Hit& emitter : emitters_) {
    Vec3f way;
    const TintedHit hit = castAtEmitter(caster_, round.originAt(emitter.time), emitter,
                                        round.seedOf(SequenceUse::kEmitter, index++), way);
    if (!hit.exists()) continue;
    addHit(round, hit, round.plan.lobesAlong(way),
           {&round.sums, way, round.plan.tiltOf(way), hit.tint, Vec2f(0), Vec2f(0), round.smoothness, false});
  }
}

void Gatherer::addHit(const Round& round, const TintedHit& hit, const Vec2f& lobes, Bounce bounce) {
  if (round.plan.emitterRays > 0) {
    const float density = context_.emitters.density(hit, bounce.direction, emitterChoice_);
    bounce.emitted = round.plan.weights(lobes, density * float(round.plan.emitterRays));
  }
  if (hit.isBent && round.hasGlossPaths) bounce.reflected.y = 0;
  places_.push_back({hit.position, hit.normalFacing(bounce.direction)});
  pending_.push_back(bounce);
  hits_.push_back(hit);
  hits_.back().widenFrom(round.spacing);
  context_.emitters.narrow(hits_.back());
}

void Gatherer::addBounce(size_t index) {
  constexpr float kLeastGlossWeight = 0.02F;
  const Bounce& bounce = pending_[index];
  const BounceMaterial& material = materials_[index];
  GatherSums& sums = *bounce.sums;
  const Vec3f albedo = material.albedo * bounce.tint, emission = material.emission * bounce.tint;
  Vec3f reflected(0), mirrored(0);
  if (bounce.reflected.x > 0 && albedo != Vec3f(0)) {
    reflected = mirrored = albedo * cached_[index];
    if (bounce.smoothness > 0) {
      mirrored +=
          albedo * context_.lights.unshadowedLight(places_[index].position, places_[index].normal) * bounce.smoothness;
    }
  }
  if (brightness(reflected) > sums.hotLevel) {
    const float kept = sums.hotLevel / brightness(reflected);
    sums.hotSpots += reflected * ((1 - kept) * bounce.reflected.x);
    reflected *= kept;
  }
  const Vec3f diffuse = emission * bounce.emitted.x + reflected * bounce.reflected.x;
  sums.surfaces += diffuse;
  sums.emitted += brightness(emission) * bounce.emitted.x;
  sums.emittedOverDistance += brightness(emission) * bounce.emitted.x / std::max(hits_[index].distance, 1e-20F);
  sums.glossEmission += emission * bounce.emitted.y;
  sums.gradient += bounce.tilt * brightness(diffuse);
  sums.glossSurfaces += mirrored * bounce.reflected.y;
  if (material.mirrorAlbedo == Vec3f(0) || bounce.reflected.y == 0) return;
  const Vec3f weight = bounce.tint * bounce.reflected.y;
  if (material.isPolished && bounce.showsMirrors && bounce.reflected.y > kLeastGlossWeight) {
    glossPaths_.add({&sums.glossSurfaces, weight, bounce.direction, hits_[index], sums.hotLevel, true});
  } else {
    sums.glossSurfaces += weight * material.mirrorAlbedo * cached_[index];
  }
}

void Gatherer::finish() {
  materials_.resize(hits_.size());
  evaluateBounces(context_.scene, hits_, materials_);
  cached_.resize(hits_.size());
  cache_.light(places_, cached_);
  for (size_t i = 0; i < hits_.size(); ++i) addBounce(i);
  glossPaths_.finish();
  places_.clear();
  hits_.clear();
  pending_.clear();
}

}  // namespace olema
