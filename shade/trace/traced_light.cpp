#include "shade/trace/traced_light.h"

#include "shade/trace/gather/indirect_light.h"
#include "shade/trace/pixels/virtual_image_tracer.h"
#include "shade/trace/records/record_shadows.h"

namespace olema {

TracedLight::TracedLight(const TraceScene& scene, const LightRig& lights, const TraceView& view, const Scene& frame,
                         const ParallelFor& parallelFor)
    : context(scene, lights, view, frame), ownCache_(std::in_place, context, parallelFor), cache(*ownCache_) {
  solve(frame, parallelFor);
}

TracedLight::TracedLight(const TraceScene& scene, const TracedLight& whole, const Scene& frame, Moment moment,
                         const ParallelFor& parallelFor)
    : context(scene, whole.context.lights, whole.context.view, frame, std::move(moment)), cache(whole.cache) {
  solve(frame, parallelFor);
}

void TracedLight::solve(const Scene& frame, const ParallelFor& parallelFor) {
  RecordSites sites, mirroredSites;
  placeRecords(context, frame.render.shadingRate, parallelFor, records, sites, depths);
  solveIndirectLight(context, cache, sites, parallelFor, records);
  solveShadows(context, sites, parallelFor, records);
  if (context.bounces > 0 || context.scene.hasGlass()) {
    placeMirroredRecords(context, records, sites, parallelFor, mirroredRecords, mirroredSites);
    solveIndirectLight(context, cache, mirroredSites, parallelFor, mirroredRecords);
  }
  pixels.trace(*this, sites, parallelFor);
  coats.trace(*this, sites, parallelFor);
  glass.trace(*this, sites, parallelFor);
  if (context.hasVirtualImages) virtualImages = traceVirtualImages(*this, sites, frame.image.samples, parallelFor);
  for (size_t i = 0; i < sites.sites.size() && !context.moment; ++i) {
    const RecordSite& site = sites.sites[i];
    if (site.needsMoments && context.scene.objectOf(site.hit).hasSlicesInPlace) {
      changing.emplace_back(site.hit.object, &records.records[i]);
    }
  }
}

bool TracedLight::isNeeded(const LightRig& lights, std::span<const MaterialProgram> materials,
                           const RenderSettings& settings) {
  if (std::ranges::all_of(materials, &MaterialProgram::reflectsNothing)) return false;
  if (lights.hasShadows() || std::ranges::any_of(materials, &MaterialProgram::emits)) return true;
  if (std::ranges::any_of(materials, [](const MaterialProgram& material) { return material.layers().glass; })) {
    return true;
  }
  const bool isLit = !lights.onlyAmbient() || lights.ambient != Vec3f(0);
  const auto mirrors = [](const MaterialProgram& material) {
    return material.mayMirror(kGlossRoughness) || material.layers().coat;
  };
  return isLit && settings.bounces > 0 && std::ranges::any_of(materials, mirrors);
}

}  // namespace olema
