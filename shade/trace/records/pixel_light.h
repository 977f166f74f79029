// Light that is too fine for records: the edges of sharp shadows, and sharp reflections.
#pragma once

#include "shade/light/incident_light.h"
#include "shade/trace/records/probe_samples.h"

namespace olema {

struct TracedLight;

/// Immutable once it is traced.
class PixelLight {
 public:
  /// `light` has the records. Sets their `kDetailField`.
  void trace(TracedLight& light, const RecordSites& sites, const ParallelFor& parallelFor);

  /// Refines what the records gave one point of a batch. `pixel` is as TraceView::project gives it.
  void refine(const Vec3f& position, const Vec3f& normal, const Vec3f& pixel, int point, IncidentSides& sides) const;

 private:
  /// Each value replaces the records' as far as its sharpness says.
  struct Sample : LobeSample {
    /// Out of 255.
    struct Shadow {
      uint8_t sharpness;
      std::array<uint8_t, 3> visibility;
    };

    float reflectionSharpness = 0;
    std::array<Shadow, kMaxShadowChannels> shadows{};
  };
  class Tracer;

  int channels_ = 0;
  ProbeSamples<Sample> samples_;
};

}  // namespace olema
