#include "app/render/frame_light.h"

#include <algorithm>

#include "app/render/moment_windows.h"

namespace olema {

static_assert(TraceView::kSteps % (2 * kMostMoments) == 0, "the middle and the ends of each moment are keys");

FrameLight::FrameLight(RayScene rays, const LightRig& lights, const TraceView& view, const Scene& frame,
                       std::span<const Instance* const> instances, const ParallelFor& parallelFor)
    : scene_(std::move(rays), lights, frame.render.lightQuality, parallelFor),
      whole_(scene_, lights, view, frame, parallelFor),
      hasMoments_(instances.size()) {
  std::vector<bool> changes(instances.size());
  for (const auto& [object, record] : whole_.changing) changes[object] = true;
  int mostTimes = 1;
  for (size_t i = 0; i < instances.size(); ++i) {
    const RayObject& object = scene_.rays.objects()[i];
    if (!object.shape || instances[i]->shadingTimes() == 1) continue;
    // The light in fur is too soft to be worth tracing again.
    hasMoments_[i] = instances[i]->isShadedInPlace() ? changes[i] : object.shader->isTraced() && !object.mesh().isFuzz;
    if (hasMoments_[i]) mostTimes = std::max(mostTimes, instances[i]->shadingTimes());
  }
  if (mostTimes == 1) return;
  moments_.resize(std::min(mostTimes, kMostMoments));
  for (size_t i = 0; i < moments_.size(); ++i) {
    Moment moment = planMoment(i, instances);
    if (moment.windows.empty()) continue;
    moments_[i] = std::make_unique<TracedLight>(scene_, whole_, frame, std::move(moment), parallelFor);
  }
}

Moment FrameLight::planMoment(size_t index, std::span<const Instance* const> instances) const {
  const float duration = 1 / float(moments_.size());
  Moment moment{(float(index) + 0.5F) * duration, duration, std::max(duration, 0.25F),
                std::vector<bool>(instances.size())};
  const TraceView view = whole_.context.view.frozenAt(moment.time, duration);
  for (size_t i = 0; i < instances.size(); ++i) {
    if (!hasMoments_[i]) continue;
    const Instance& instance = *instances[i];
    for (int slice = 0; slice < instance.shadingTimes(); ++slice) {
      if (momentOf(instance, slice) == index) moment.isSubject[i] = true;
    }
    if (moment.isSubject[i] && !instance.isShadedInPlace()) {
      addWindows(instance, scene_.rays.objects()[i], view, moment);
    }
  }
  addChangingWindows(whole_, view, moment);
  return moment;
}

bool FrameLight::mayChangeAt(const SurfacePoints& points) const {
  Box3f box;
  for (int i = 0; i < points.count; ++i) box.extendBy(pointOf(points.position, i));
  return std::ranges::any_of(moments_, [&](const auto& moment) { return moment && mayReach(*moment, box); });
}

int64_t FrameLight::rayCount() const {
  int64_t count = whole_.context.rayCount;
  for (const auto& moment : moments_) count += moment ? moment->context.rayCount.load() : 0;
  return count;
}

void findChargedLight(const TracedLight& light, const LitPoints& points, IncidentSides& sides,
                      const IncidentSides* fallback, WorkStats& workStats) {
  workStats.timeWithin(Stage::kShade, Stage::kTrace,
                       [&] { workStats.counters.rays += findIncidentLight(light, points, sides, fallback); });
}

}  // namespace olema
