// A frame's traced light: one solution for the whole shutter, and more at moments of it for the objects that need them.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "app/render/stage_clock.h"
#include "shade/trace/traced_light.h"
#include "shade/trace/vertex_light.h"
#include "tessellate/instance.h"

namespace olema {

/// Immutable, so threads share it. `lights` must outlive it.
class FrameLight {
 public:
  /// There is an instance, which may be null, for each of the rays' objects.
  FrameLight(RayScene rays, const LightRig& lights, const TraceView& view, const Scene& frame,
             std::span<const Instance* const> instances, const ParallelFor& parallelFor);

  [[nodiscard]] const TracedLight& whole() const { return whole_; }
  /// The solution for the middle of one slice of a traced instance that is shaded several times.
  [[nodiscard]] const TracedLight& during(size_t object, const Instance& instance, int slice) const {
    const TracedLight* moment = hasMoments(object) ? moments_[momentOf(instance, slice)].get() : nullptr;
    return moment != nullptr ? *moment : whole_;
  }
  /// False only if no moment has light for any of these points, which stand still.
  [[nodiscard]] bool mayChangeAt(const SurfacePoints& points) const;
  [[nodiscard]] int64_t rayCount() const;

 private:
  /// The light in fur is too soft to be worth tracing again.
  [[nodiscard]] bool hasMoments(size_t index) const {
    const RayObject& object = scene_.rays.objects()[index];
    return object.shape && object.shader->isTraced() && !object.mesh().isFuzz;
  }
  [[nodiscard]] size_t momentOf(const Instance& instance, int slice) const {
    return (2 * slice + 1) * moments_.size() / (2 * size_t(instance.shadingTimes()));
  }
  [[nodiscard]] std::vector<Moment> planMoments(std::span<const Instance* const> instances) const;
  void markReachOf(const RecordGrid& records);

  TraceScene scene_;
  TracedLight whole_;
  std::vector<std::unique_ptr<const TracedLight>> moments_;  ///< Even across the shutter; null if one has no subject.
  const RecordGrid* cells_ = nullptr;                        ///< Of any moment, since all have the same.
  std::vector<bool> isReached_;  ///< For each of those cells: whether its points may read a record of some moment.
};

/// As `findIncidentLight`. It moves the time that this takes from the shading stage, which the caller charges for it
/// all.
void findChargedLight(const TracedLight& light, const LitPoints& points, IncidentSides& sides,
                      const IncidentSides* fallback, WorkStats& workStats);

}  // namespace olema
