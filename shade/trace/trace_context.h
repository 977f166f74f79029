// What every step of traced light reads.
#pragma once

#include <atomic>

#include "shade/trace/sampling.h"
#include "shade/trace/sources/emitter_source.h"
#include "shade/trace/sources/sky_source.h"
#include "shade/trace/trace_view.h"

#include "core/scene/scene.h"

namespace olema {

/// Which numbers a sequence stands for.
enum class SequenceUse { kPixel, kLens, kTime, kCosine, kGloss, kSky, kEmitter, kLamp, kLampChoice, kSurvival, kGlass };

/// The light at one instant, for the objects that move too fast for one solution to serve the whole shutter.
struct Moment {
  float time, duration;
  float quality;                  ///< As a fraction of the frame's. The shutter averages the noise of several moments.
  std::vector<bool> isSubject{};  ///< For each object.
  std::vector<Rect> windows{};    ///< The pixels in which the camera may see the subjects then.
};

/// What all of a frame's moments share.
struct TraceScene {
  TraceScene(RayScene rayScene, const LightRig& lights, float quality, const ParallelFor& parallelFor)
      : rays(std::move(rayScene)), sky(lights, quality), emitters(rays, parallelFor) {}

  RayScene rays;
  SkySource sky;
  EmitterSource emitters;
};

/// Immutable but for its count. `shared` and `rig` must outlive it.
struct TraceContext {
  TraceContext(const TraceScene& shared, const LightRig& rig, const TraceView& traceView, const Scene& frame,
               std::optional<Moment> only = std::nullopt)
      : moment(std::move(only)),
        scene(shared.rays),
        lights(rig),
        view(moment ? traceView.frozenAt(moment->time, moment->duration) : traceView),
        sky(shared.sky),
        emitters(shared.emitters),
        lampsMove(rig.moves()),
        hasVirtualImages(view.projection().hasLens() && frame.render.shading == RenderSettings::Shading::kVertex),
        bounces(frame.render.bounces),
        quality(frame.render.lightQuality * (moment ? moment->quality : 1)),
        fineness(std::sqrt(std::sqrt(quality))),
        backdrop(frame.hasBackdrop() ? std::optional(frame.image.background.value_or(Vec3f(0))) : std::nullopt),
        seed_(hashBits(frame.render.seed + (moment ? std::bit_cast<uint32_t>(moment->time) : 0),
                       frame.render.patternVariant)) {}

  [[nodiscard]] float now() const { return view.now(); }
  /// Whether the picture may show what a pinhole at mid-shutter does not.
  [[nodiscard]] bool blurs() const { return view.blurs() || scene.moves(); }
  /// Whether shadow rays must be spread over the shutter.
  [[nodiscard]] bool shadowsMove() const { return !moment && (scene.moves() || lampsMove); }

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

  std::optional<Moment> moment;  ///< None for the whole shutter.
  const RayScene& scene;
  const LightRig& lights;
  TraceView view;
  const SkySource& sky;
  const EmitterSource& emitters;
  bool lampsMove;
  bool hasVirtualImages;  ///< Whether flat mirrors and windows are to get them.
  int bounces;
  float quality;
  float fineness;  ///< More rays need less filtering, so cells and filters are this many times as narrow.
  std::optional<Vec3f> backdrop;              ///< The background's colour, if that or a sky shows behind the objects.
  mutable std::atomic<int64_t> rayCount = 0;  ///< Of `forEachRun`.

 private:
  uint32_t seed_;
};

}  // namespace olema
