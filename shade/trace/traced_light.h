// Traced light: shadows, the sky, bounces and mirrors, for REYES shading points. docs/architecture.md has the method.
#pragma once

#include "shade/trace/pixels/layer_light.h"
#include "shade/trace/pixels/pixel_light.h"
#include "shade/trace/pixels/virtual_image.h"
#include "shade/trace/radiance_cache.h"

namespace olema {

/// A frame's light, solved for the whole uncropped view before any grid is shaded. Immutable, so threads share it.
struct TracedLight {
  /// For the whole shutter. `scene` and `lights` must outlive it.
  TracedLight(const TraceScene& scene, const LightRig& lights, const TraceView& view, const Scene& frame,
              const ParallelFor& parallelFor);
  /// For one moment of it. `whole` must outlive it too.
  TracedLight(const TraceScene& scene, const TracedLight& whole, const Scene& frame, Moment moment,
              const ParallelFor& parallelFor);

  /// Whether any of these materials can be shadowed, or lit by a bounce, or can mirror or transmit something.
  static bool isNeeded(const LightRig& lights, std::span<const MaterialProgram> materials,
                       const RenderSettings& settings);

  TraceContext context;

 private:
  void solve(const Scene& frame, const ParallelFor& parallelFor);

  std::optional<RadianceCache> ownCache_;

 public:
  const RadianceCache& cache;
  RecordGrid records;
  RecordGrid mirroredRecords;  ///< They have no shadows.
  DepthMap depths;
  PixelLight pixels;
  LayerLight coats{Lobe::kCoat}, glass{Lobe::kGlass};
  std::vector<VirtualImage> virtualImages;
  /// Of the sites that need moments, on the objects that have slices in place: the object, and the record.
  std::vector<std::pair<int, const Record*>> changing;
};

}  // namespace olema
