#include "shade/trace/shadow_rays.h"

namespace olema {

void ShadowRays::aim(int channel, const Vec3f& position, const Vec3f& normal) {
  lamps_ = &context_.lights.channels[channel];
  sums_.assign(1, 0);
  greatest_ = 0;
  for (const int index : *lamps_) {
    const Lamp& lamp = context_.lights.lamps[index];
    const float irradiance = brightness(lamp.power) * lamp.reach(position, normal);
    const float usable = irradiance > 0 ? std::min(irradiance, 1e30F) : 0;
    sums_.push_back(sums_.back() + usable);
    greatest_ = std::max(greatest_, usable);
  }
  rays_.clear();
  lampOfRay_.clear();
  weights_.clear();
  transmittances_.clear();
  seenWeight_ = Vec3f(totalWeight_ = 0);
  isMixed_ = false;
}

void ShadowRays::add(const RayOrigin& origin, float time, uint32_t round, uint32_t index) {
  size_t chosen = 0;
  float perChance = 1;
  if (lamps_->size() > 1) {
    chosen = chooseByRunningSums(sums_, lampChoices_.at(round, index).square.x).first;
    perChance = sums_.back() / std::max(sums_[chosen + 1] - sums_[chosen], 1e-30F);
  }
  const Lamp &whole = context_.lights.lamps[(*lamps_)[chosen]], &lamp = whole.at(time);
  const LampSample sample = lamp.sample(origin.position, lamp.isSoft() ? lampPlaces_.at(round, index) : SquarePoint());
  // A beam that sweeps past may miss the point at all of a few rays' times, and those must then still say something.
  const float strength = whole.moves() ? std::max(sample.weight, 1e-12F) : sample.weight;
  const float weight = brightness(lamp.power) * strength * origin.normal.dot(sample.toLight) * perChance;
  if (!(weight > 0 && weight < 1e36F)) return;
  rays_.push_back(origin.shadowRay(sample.toLight, sample.distance, time));
  lampOfRay_.push_back(&lamp);
  weights_.push_back(weight);
}

void ShadowRays::trace() {
  const size_t first = transmittances_.size();
  transmittances_.resize(rays_.size());
  caster_.transmittance(std::span(rays_).subspan(first), std::span(transmittances_).subspan(first));
  for (size_t i = first; i < rays_.size(); ++i) {
    seenWeight_ += weights_[i] * transmittances_[i];
    totalWeight_ += weights_[i];
    isMixed_ = isMixed_ || differenceOf(transmittances_[i], transmittances_[0]) > 0.02F;
  }
}

ShadowRays::Blockers ShadowRays::findBlockers() {
  constexpr int kProbed = 2;
  Blockers blockers;
  float most = 0;
  for (const Vec3f& each : transmittances_) most = std::max(most, brightness(each));
  for (size_t i = 0, probed = 0; i < rays_.size() && probed < kProbed; ++i) {
    if (brightness(transmittances_[i]) == most) continue;
    ++probed;
    const Hit hit = caster_.intersect(rays_[i]);
    if (!hit.exists()) continue;
    blockers.penumbra = std::min(blockers.penumbra, lampOfRay_[i]->penumbra(rays_[i].origin, hit.distance));
    blockers.move |= context_.scene.objectOf(hit).moves() || context_.lampsMove;
    blockers.areFollowed |= context_.scene.objectOf(hit).isFollowed;
  }
  return blockers;
}

Vec3f traceShadow(const TraceContext& context, ShadowRays& rays, const MeshPoint& point, const RayOrigin& middle,
                  float time, const ShadowPlan& plan) {
  constexpr uint32_t kRound = 1000;

  if (rays.totalIrradiance() == 0) return Vec3f(0);
  const RayObject& object = context.scene.objectOf(point);
  const Triangle corners = plan.footprint ? object.triangleAt(point.triangle, time) : Triangle();
  const float row = plan.acrossShutter ? context.view.project(middle.position).y : 0;
  const uint32_t firstIndex = plan.pattern * plan.mostRays, firstTime = plan.timePattern * plan.mostRays;
  const auto cast = [&](int begin, int end) {
    for (int i = begin; i < end; ++i) {
      const float when = plan.acrossShutter ? rays.timeOf(kRound, firstTime + i, row) : time;
      MeshPoint from = point;
      if (plan.footprint) {
        const Vec2f offset = rays.placeOf(kRound, firstIndex + i) - Vec2f(0.5F);
        from.weights = nearestToWeights(
            corners, point.weights + (*plan.footprint)[0] * offset.x + (*plan.footprint)[1] * offset.y);
      }
      RayOrigin origin = middle;
      if (plan.acrossShutter && object.moves()) {
        origin = object.originAt(from, when, middle.isBack);
      } else if (plan.footprint) {
        // Not quite to the triangle's edge, where a wall may meet it.
        origin.position += (mixCorners(corners, from.weights) - mixCorners(corners, point.weights)) * 0.98F;
      }
      rays.add(origin, when, kRound, firstIndex + i);
    }
    rays.trace();
  };
  cast(0, plan.firstRays);
  const bool isSettled =
      !rays.isMixed() && differenceOf(rays.visibility(), plan.expected.value_or(rays.visibility())) < 0.1F;
  if (!isSettled) cast(plan.firstRays, plan.mostRays);
  return rays.visibility();
}

}  // namespace olema
