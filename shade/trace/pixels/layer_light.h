// What the eye sees in clear coats, or through glass. Records hold none of it, so every pixel of such a layer is
// traced.
#pragma once

#include "shade/trace/pixels/probe_samples.h"

namespace olema {

struct TracedLight;

/// Immutable once it is traced.
class LayerLight {
 public:
  /// Less of a layer's light than this is not worth a ray.
  static constexpr float kLeastStrength = 1e-3F;

  /// For any lobe but the base.
  explicit LayerLight(Lobe layer) : layer_(layer) {}

  [[nodiscard]] Lobe lobe() const { return layer_; }
  [[nodiscard]] bool isIn(const MaterialLayers& layers) const {
    return layer_ == Lobe::kCoat ? layers.coat : layers.glass;
  }

  /// `light` has the records.
  void trace(const TracedLight& light, const RecordSites& sites, const ParallelFor& parallelFor);

  struct Found {
    Vec3f surfaces{0};
    float openness = 0;
    float coverage = 0;  ///< How far samples stand for the point, from 0 to 1. The other two are times this.
  };
  /// `pixel` is as TraceView::project gives it.
  [[nodiscard]] Found at(const Vec3f& position, const Vec3f& normal, const Vec3f& pixel, const Shader* shader) const;

 private:
  class Tracer;

  Lobe layer_;
  ProbeSamples<LobeSample> samples_;
};

}  // namespace olema
