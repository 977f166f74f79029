// What every step of traced light reads.
#pragma once

#include <atomic>

#include "shade/trace/light_sources.h"
#include "shade/trace/sampling.h"
#include "shade/trace/trace_view.h"

#include "core/scene/scene.h"

namespace olema {

/// Which numbers a sequence stands for.
enum class SequenceUse { kPixel, kLens, kTime, kCosine, kGloss, kSky, kEmitter, kLamp, kLampChoice, kSurvival, kGlass };

/// Immutable but for its count. `lights` must outlive it.
struct TraceContext {
  TraceContext(RayScene rayScene, const LightRig& rig, TraceView traceView, const Scene& frame,
               const ParallelFor& parallelFor)
      : scene(std::move(rayScene)),
        lights(rig),
        view(std::move(traceView)),
        sky(rig, frame.render.lightQuality),
        emitters(scene, parallelFor),
        bounces(frame.render.bounces),
        quality(frame.render.lightQuality),
        fineness(std::sqrt(std::sqrt(quality))),
        backdrop(frame.hasBackdrop() ? std::optional(frame.image.background.value_or(Vec3f(0))) : std::nullopt),
        seed_(hashBits(frame.render.seed, frame.render.patternVariant)) {}

  /// The same in every frame, so that light does not flicker.
  [[nodiscard]] SobolSequence sequence(SequenceUse use, uint32_t round) const {
    return SobolSequence(hashBits(seed_ + round, uint32_t(use)));
  }

  /// `count` at the usual quality, scaled and rounded up to a power of two.
  [[nodiscard]] int scaled(int count) const {
    return int(std::bit_ceil(unsigned(std::max(float(count) * quality, 1.0F))));
  }

  /// For GgxLobe::sampleTameFacet.
  [[nodiscard]] float steepestFacet() const { return 2 * std::sqrt(quality); }

  /// Calls `work(caster, begin, end)` on runs of `size` that cover 0 up to `count`. The runs do not depend on the
  /// threads.
  template <class Work>
  void forEachRun(size_t count, size_t size, const ParallelFor& parallelFor, Work work) const {
    parallelFor(int((count + size - 1) / size), [&](int firstRun, int endRun) {
      RayCaster caster(scene);
      for (size_t run = firstRun; run < size_t(endRun); ++run) {
        work(caster, run * size, std::min(count, (run + 1) * size));
      }
      rayCount += caster.count();
    });
  }

  RayScene scene;
  const LightRig& lights;
  TraceView view;
  SkySource sky;
  EmitterSource emitters;
  int bounces;
  float quality;
  float fineness;  ///< More rays need less filtering, so cells and filters are this many times as narrow.
  std::optional<Vec3f> backdrop;              ///< The background's colour, if that or a sky shows behind the objects.
  mutable std::atomic<int64_t> rayCount = 0;  ///< Of `forEachRun`.

 private:
  uint32_t seed_;
};

}  // namespace olema
