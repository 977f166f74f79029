#include "app/render/frame_light.h"

#include <algorithm>

#include "tessellate/split/extent.h"

namespace olema {
namespace {

constexpr int kMostMoments = 16;

Rect windowOf(const Instance& instance, const RayObject& object, const TraceView& view, float time) {
  const Box3f placed = object.placingAt(time)(Extent(instance, instance.root()).displacedBox());
  const Rect frame{0, 0, int(view.size().x), int(view.size().y)};
  return view.projection().bound(view.toRaster()(placed)).pixels.clippedTo(frame);
}

}  // namespace

FrameLight::FrameLight(RayScene rays, const LightRig& lights, const TraceView& view, const Scene& frame,
                       std::span<const Instance* const> instances, const ParallelFor& parallelFor)
    : scene_(std::move(rays), lights, frame.render.lightQuality, parallelFor),
      whole_(scene_, lights, view, frame, parallelFor) {
  int mostTimes = 1;
  for (size_t i = 0; i < instances.size(); ++i) {
    if (!hasMoments(i)) continue;
    mostTimes = std::max(mostTimes, instances[i]->shadingTimes());
  }
  if (mostTimes == 1) return;
  moments_.resize(std::min(mostTimes, kMostMoments));
  std::vector<Moment> moments = planMoments(instances);
  for (size_t i = 0; i < moments.size(); ++i) {
    if (moments[i].windows.empty()) continue;
    moments_[i] = std::make_unique<TracedLight>(scene_, whole_, frame, std::move(moments[i]), parallelFor);
  }
}

std::vector<Moment> FrameLight::planMoments(std::span<const Instance* const> instances) const {
  const auto count = float(moments_.size());
  std::vector<Moment> moments;
  moments.reserve(moments_.size());
  for (size_t i = 0; i < moments_.size(); ++i) {
    moments.push_back({(float(i) + 0.5F) / count, std::max(1 / count, 0.25F), std::vector<bool>(instances.size())});
  }
  for (size_t i = 0; i < instances.size(); ++i) {
    const RayObject& object = scene_.rays.objects()[i];
    if (!hasMoments(i) || instances[i]->shadingTimes() == 1) continue;
    for (int slice = 0; slice < instances[i]->shadingTimes(); ++slice) {
      Moment& moment = moments[momentOf(*instances[i], slice)];
      if (moment.isSubject[i]) continue;
      moment.isSubject[i] = true;
      moment.windows.push_back(windowOf(*instances[i], object, whole_.context.view, moment.time));
    }
  }
  return moments;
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
