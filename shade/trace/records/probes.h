// Probe rays, which find the surfaces that the picture shows.
#pragma once

#include "shade/trace/records/record_placement.h"
#include "shade/trace/records/record_spots.h"

namespace olema {

/// Calls `visit(hit, share)` for each surface that the camera sees along a ray, from `hit` on, with its share of what
/// the ray sees. Returns the one that hides the rest.
template <class Visit>
Hit forEachShown(RayCaster& caster, Ray ray, Hit hit, Visit visit) {
  float clear = 1;
  for (int layer = 1; hit.exists(); ++layer) {
    const RayObject& object = caster.scene().objectOf(hit);
    if (object.doubleSided || !hit.isBack(ray.direction)) {
      const float opacity = object.opacityAt(hit.triangle, hit.weights);
      if (object.shader->isTraced()) visit(hit, clear * opacity);
      if (!object.shader->isPane()) clear *= 1 - opacity;
    }
    if (clear < 0.01F || layer == kMostClearLayers) break;
    ray.near = hit.distance * 1.0001F;
    hit = caster.intersect(ray);
  }
  return hit;
}

/// Casts a ray for each pixel or so, through a pinhole. Returns the spots of each row of the grid's cells.
std::vector<RecordSpots> probeCells(const TraceContext& context, const RecordGrid& grid, const ParallelFor& parallelFor,
                                    DepthMap& depths);

/// Spots on what the lens and the shutter show, and no record of the grid stands for. They may lie outside the grid.
RecordSpots probeBlur(const TraceContext& context, const RecordGrid& grid, const ParallelFor& parallelFor);

}  // namespace olema
