// The pixel's worth of surface that one probe stands for.
#pragma once

#include "shade/trace/pixels/probe_samples.h"

namespace olema {

/// A probe's hit, moved to the middle of its pixel as far as its surface reaches.
struct ProbePixel {
  ProbePixel(const TraceContext& context, RayCaster& caster, const DepthMap& probes, const RecordSite& ofSite,
             const ProbeHit& member);

  [[nodiscard]] LobeSample emptySample(const Shader* shader) const {
    return {.position = hit.position,
            .pixelSize = hit.footprint,
            .normal = origin.normal,
            .shader = shader,
            .probe = probe};
  }
  /// `offset` is in probes from the middle.
  [[nodiscard]] MeshPoint pointAt(const Vec2f& offset) const {
    return {hit.object, hit.triangle,
            nearestToWeights(corners, hit.weights + steps[0] * offset.x + steps[1] * offset.y)};
  }

  const RecordSite* site;
  int probe;
  Vec2f place;  ///< On the screen.
  uint32_t sequenceIndex;
  Hit hit;
  Triangle corners;
  RayOrigin origin;
  std::array<Vec2f, 2> steps;  ///< In barycentric weights: across the pixel, and down it.
};

/// Calls `visit(index, appearance, points, point)` for each of the pixels, whose materials run in batches.
void forEachAppearance(const RayScene& scene, std::span<const ProbePixel> pixels,
                       const std::function<void(int, const Appearance&, const SurfacePoints&, int)>& visit);

}  // namespace olema
