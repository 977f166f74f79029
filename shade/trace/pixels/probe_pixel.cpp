#include "shade/trace/pixels/probe_pixel.h"

#include <numeric>

namespace olema {
namespace {

/// Those of a plain shadow, or of the picture in a mirror that is not tightly curved.
bool showsStraightEdges(const RecordSite& site) {
  constexpr float kPlainContrast = 0.25F, kTightTurn = 0.02F;
  const auto isPlain = [](const RecordSite::ShadowEdge& edge) {
    return edge.sharpness * edge.contrast > kPlainContrast;
  };
  return site.turnPerPixel < kTightTurn || std::ranges::any_of(site.shadowEdges, isPlain);
}

/// What a pinhole sees at `place`, if that goes on from `known`; otherwise `known`. On a dense mesh, light that was
/// traced from the probes' own uneven places would have ragged edges.
MeshPoint sameSurfaceAt(const TraceContext& context, RayCaster& caster, const MeshPoint& known, const Vec2f& place,
                        float spacing) {
  constexpr float kDeepestStep = 3, kLeastCosine = 0.7F;
  const Hit near = context.scene.objectOf(known).hitAt(known, context.now());
  const Vec3f start = context.view.originOf(place);
  const float distance = lengthOf(near.position - start);
  const float reach = kDeepestStep * spacing * context.view.pixelSize(near.position);
  const Hit found = caster.intersect({start, unit(context.view.directionThrough(place)), context.now(),
                                      distance + reach, std::max(distance - reach, 0.0F)});
  return found.object == known.object && found.faceNormal.dot(near.faceNormal) > kLeastCosine ? found : known;
}

}  // namespace

ProbePixel::ProbePixel(const TraceContext& context, RayCaster& caster, const DepthMap& probes, const RecordSite& ofSite,
                       const ProbeHit& member)
    : site(&ofSite), probe(member.probe) {
  const int column = probe % probes.columns, row = probe / probes.columns;
  place = (Vec2f(float(column), float(row)) + Vec2f(0.5F)) * probes.spacing;
  sequenceIndex = mortonIndex(column, row);
  const auto weightsAt = [&](const Vec2f& pixel) {
    return weightsInPlane(corners, context.view.originOf(pixel), context.view.directionThrough(pixel));
  };
  MeshPoint point = member;
  corners = caster.facetAt(point, context.now()).placed().corners;
  if (!isInside(weightsAt(place)) && showsStraightEdges(ofSite)) {
    point = sameSurfaceAt(context, caster, member, place, probes.spacing);
  }

  const Facet& facet = caster.facetAt(point, context.now());
  corners = facet.placed().corners;
  const Vec2f weights = weightsAt(place);
  steps = {weightsAt(place + Vec2f(probes.spacing, 0)) - weights,
           weightsAt(place + Vec2f(0, probes.spacing)) - weights};
  point.weights = nearestToWeights(corners, weights);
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
