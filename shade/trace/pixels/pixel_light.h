// Light that is too fine for records: the edges of sharp shadows, and sharp reflections.
#pragma once

#include "shade/light/incident_light.h"
#include "shade/trace/pixels/probe_samples.h"
#include "shade/trace/records/record_lookup.h"

namespace olema {

struct TracedLight;

/// Immutable once it is traced.
class PixelLight {
 public:
  /// Each value replaces the records' as far as its sharpness says.
  struct Sample : LobeSample {
    /// Out of 255.
    struct Shadow {
      uint8_t sharpness;
      std::array<uint8_t, 3> visibility;
    };

    float reflectionSharpness = 0;
    /// With room to be read in fours, from the field before.
    std::array<Shadow, kMaxShadowChannels / 4 * 4 + 3> shadows{};
  };

  /// `light` has the records. Sets their `kDetailField`.
  void trace(TracedLight& light, const RecordSites& sites, const ParallelFor& parallelFor);

  /// Refines what the records gave a batch's points, where `match` says that there is detail and the point shows.
  void refine(const TraceView& view, const DepthMap& depths, const RecordQuery& query, const RecordMatch& match,
              IncidentSides& sides) const;

 private:
  class Tracer;

  ProbeSamples<Sample> samples_;
};

}  // namespace olema
