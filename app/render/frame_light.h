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
  /// False for an object whose light is `whole` at all times.
  [[nodiscard]] bool hasMoments(size_t object) const { return hasMoments_[object]; }
  /// The solution for the middle of one slice of an instance that is shaded several times; null if that is `whole`.
  [[nodiscard]] const TracedLight* during(size_t object, const Instance& instance, int slice) const {
    return hasMoments(object) ? moments_[momentOf(instance, slice)].get() : nullptr;
  }
  /// False only if no moment has light for any of these points, which are shaded in place.
  [[nodiscard]] bool mayChangeAt(const SurfacePoints& points) const;
  [[nodiscard]] int64_t rayCount() const;

 private:
  [[nodiscard]] size_t momentOf(const Instance& instance, int slice) const {
    return (2 * slice + 1) * moments_.size() / (2 * size_t(instance.shadingTimes()));
  }
  [[nodiscard]] Moment planMoment(size_t index, std::span<const Instance* const> instances) const;

  TraceScene scene_;
  TracedLight whole_;
  std::vector<bool> hasMoments_;
  std::vector<std::unique_ptr<const TracedLight>> moments_;  ///< Even across the shutter; null if one has no subject.
};

/// As `findIncidentLight`. It moves the time that this takes from the shading stage, which the caller charges for it
/// all.
void findChargedLight(const TracedLight& light, const LitPoints& points, IncidentSides& sides,
                      const IncidentSides* fallback, WorkStats& workStats);

}  // namespace olema
