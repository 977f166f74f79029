// Light that is too fine for records: the edges of sharp shadows, and sharp reflections. It is traced where probes met
// the surface, about a pixel apart, so its cost does not grow with the number of vertices that share a pixel.
#pragma once

#include "shade/trace/records/record_placement.h"

namespace olema {

struct TracedLight;

/// Immutable once it is traced.
class PixelLight {
 public:
  /// `light` has all else. Sets the `kDetailField` of its records.
  void trace(TracedLight& light, const RecordSites& sites, const ParallelFor& parallelFor);

  /// Refines what the records gave one point of a batch. `pixel` is as TraceView::project gives it.
  void refine(const Vec3f& position, const Vec3f& normal, const Vec3f& pixel, int point, IncidentSides& sides) const;

 private:
  static constexpr int kNone = -1;

  /// Each value replaces the records' as far as its sharpness says.
  struct Sample {
    Vec3f position, normal;
    float pixelSize;
    const Shader* shader;
    int probe, next = kNone;  ///< The next is on another surface at the same probe.
    Vec3f reflection{0};
    float reflectionOpenness = 0, reflectionSharpness = 0;
    float reflectionReach = 0;  ///< In probes: how far the noise of a blurred reflection may be averaged.

    std::array<uint8_t, kMaxShadowChannels> shadowSharpness{};  ///< Out of 255.
    std::array<float, kMaxShadowChannels> visibility{};
  };
  class Tracer;

  /// One step of an a-trous filter.
  void filterReflections(int step, const ParallelFor& parallelFor);

  float spacing_ = 1;
  int columns_ = 0, rows_ = 0, channels_ = 0;
  std::vector<int> firstAtProbe_;
  std::vector<Sample> samples_;
};

}  // namespace olema
