#include "shade/trace/records/probe_pixel.h"

#include <numeric>

namespace olema {

ProbePixel::ProbePixel(const TraceContext& context, RayCaster& caster, const DepthMap& probes, const RecordSite& ofSite,
                       const ProbeHit& member)
    : site(&ofSite), probe(member.probe) {
  const Facet& facet = caster.facetAt(member, context.now());
  const Triangle& corners = facet.placed().corners;
  const int column = probe % probes.columns, row = probe / probes.columns;
  place = (Vec2f(float(column), float(row)) + Vec2f(0.5F)) * probes.spacing;
  sequenceIndex = mortonIndex(column, row);
  const auto weightsAt = [&](const Vec2f& pixel) {
    return weightsInPlane(corners, context.view.originOf(pixel), context.view.directionThrough(pixel));
  };
  const Vec2f weights = weightsAt(place);
  steps = {weightsAt(place + Vec2f(probes.spacing, 0)) - weights,
           weightsAt(place + Vec2f(0, probes.spacing)) - weights};
  const MeshPoint point{member.object, member.triangle, withinTriangle(weights)};
  hit = {point, mixCorners(corners, point.weights), facet.placed().normal, context.now()};
  hit.footprint = context.view.pixelSize(hit.position) * probes.spacing;
  origin = facet.originAt(point.weights, hit.isBack(context.view.directionThrough(place)));
}

void forEachAppearance(const RayScene& scene, std::span<const ProbePixel> pixels,
                       const std::function<void(int, const Appearance&, const SurfacePoints&, int)>& visit) {
  std::vector<Hit> hits(pixels.size());
  std::ranges::transform(pixels, hits.begin(), &ProbePixel::hit);
  std::vector<int> indices(hits.size());
  std::iota(indices.begin(), indices.end(), 0);
  forEachShaderBatch(scene, hits, indices, [&](const Shader& shader, std::span<const int> batch) {
    SurfacePoints points;
    const SurfaceInputs inputs = shader.inputs();
    for (const int i : batch) addHitPoint(scene.objectOf(hits[i]), hits[i], inputs, points);
    MaterialProgram::Columns columns;
    const Appearance appearance = shader.material().evaluate(points, columns);
    for (int point = 0; point < points.count; ++point) visit(batch[point], appearance, points, point);
  });
}

}  // namespace olema
