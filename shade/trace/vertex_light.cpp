#include "shade/trace/vertex_light.h"

#include <deque>

#include "shade/trace/gather/gather.h"
#include "shade/trace/pixels/specular_rays.h"
#include "shade/trace/records/record_lookup.h"
#include "shade/trace/shadow_rays.h"

namespace olema {
namespace {

/// Probes pass the clear parts of a cut-out and leave them no record, but their light is multiplied by 0.
bool isClear(const LitPoints& points, int i) { return points.appearance.opacity.at(i) <= 0; }

/// Cards of smoke are more than a cell has records for. Each adds so little that the nearest of those serves for its
/// soft light. A shaft of a lamp's may miss them all.
bool mayBorrowLight(const LitPoints& points, const RecordMatch& match, int i) {
  constexpr float kFaint = 0.3F;
  return points.appearance.opacity.at(i) < kFaint && match.weight[i] > 0;
}

/// Traces for the points that show and yet have no record, being on something thinner than the probes can find. They
/// cover little of a pixel, so a few rays serve. For one batch.
class OrphanTracer {
 public:
  OrphanTracer(const TracedLight& light, const LitPoints& points, IncidentSides& sides)
      : context_(light.context),
        points_(points),
        sides_(sides),
        caster_(context_.scene),
        shadows_(context_, caster_),
        gatherer_(context_, light.cache, caster_) {}

  /// Returns the point of the proxy that it traced from, which may not exist.
  MeshPoint traceShadows(int i, int raysIfSoft) {
    const Vec3f position = pointOf(points_.position, i);
    MeshPoint point = context_.scene.standIn(points_.object, position, pointOf(points_.normal, i),
                                             context_.view.pixelSize(position), context_.now());
    const uint32_t hash = hashPoint(position);
    for (int channel = 0; point.exists() && channel < int(context_.lights.channels.size()); ++channel) {
      const int rays = context_.scaled(context_.shadowsMove() || context_.lights.isSoft(channel) ? raysIfSoft : 1);
      const ShadowPlan plan{.acrossShutter = context_.shadowsMove(),
                            .firstRays = rays,
                            .mostRays = rays,
                            .pattern = hash,
                            .timePattern = hash};
      for (int side = 0; side < 2; ++side) {
        const RayOrigin origin = context_.scene.objectOf(point).originAt(point, context_.now(), side == 1);
        shadows_.aim(channel, origin.position, origin.normal);
        sides_[side].setVisibility(channel, i, traceShadow(context_, shadows_, point, origin, context_.now(), plan));
      }
    }
    return point;
  }

  void trace(int i) {
    const MeshPoint point = traceShadows(i, 2);
    if (!point.exists()) return;
    const Vec3f position = pointOf(points_.position, i), direction = context_.view.directionTo(position);
    const RecordSite site{.hit = context_.scene.objectOf(point).hitAt(point, context_.now()),
                          .back = pointOf(points_.normal, i).dot(direction) > 0,
                          .toEye = -direction,
                          .cell = {0, 0},
                          .sequenceIndex = hashPoint(position),
                          .material = PointMaterial::of(points_.appearance, i)};
    gatherer_.gather(site, context_.view.pixelSize(position), context_.scaled(4),
                     gathered_.emplace_back(i, GatherSums()).second);
  }

  /// Returns the number of rays.
  int64_t finish() {
    gatherer_.finish();
    for (const auto& [i, sums] : gathered_) {
      Record own{};
      setGathered(sums, PointMaterial::of(points_.appearance, i).roughness, own);
      // At an outline the other side shows, and its light is much the same.
      for (IncidentLight& light : sides_.sides) {
        setPoint(light.diffuse, i, own.color(kDiffuseField) + sums.hotLight());
        setPoint(light.reflection, i, own.color(kReflectionField));
        light.openness[i] = own.values[kOpennessField];
        light.reflectionOpenness[i] = own.values[kReflectionOpennessField];
      }
    }
    return caster_.count();
  }

 private:
  const TraceContext& context_;
  const LitPoints& points_;
  IncidentSides& sides_;
  RayCaster caster_;
  ShadowRays shadows_;
  Gatherer gatherer_;
  std::deque<std::pair<int, GatherSums>> gathered_;
};

/// From the pixels' samples. A point that has none casts a ray of its own, if it may show. Returns the number of rays.
int64_t findLayerLight(const TracedLight& light, const LayerLight& layer, const LitPoints& points,
                       const RecordMatch& match, const IncidentLight& front, const LayerRadiance* fallback,
                       LayerRadiance& radiance) {
  const TraceContext& context = light.context;
  const RayObject& object = context.scene.objects()[points.object];
  RayCaster caster(context.scene);
  SpecularRays rays(light, caster);
  std::deque<std::pair<int, SpecularRays::Sum>> own;
  for (int i = 0; i < points.count; ++i) {
    if (fallback != nullptr && match.weight[i] < kMatchedWeight) {
      setPoint(radiance.surfaces, i, pointOf(fallback->surfaces, i));
      radiance.openness[i] = fallback->openness[i];
      continue;
    }
    const Vec3f position = pointOf(points.position, i), normal = pointOf(points.normal, i),
                pixel = pointOf(match.pixel, i);
    LayerLight::Found found = layer.at(position, normal, pixel, object.shader);
    if (found.coverage < 1 && !isClear(points, i)) {
      const float pixelSize = context.view.pixelSize(position);
      const PointMaterial material = PointMaterial::of(points.appearance, i);
      const Vec3f direction = context.view.directionTo(position);
      const float strength = material.strengthOf(layer.lobe(), normal.dot(direction), object.shader->isPane());
      const bool mayShow =
          !light.depths.hides(pixel, pixelSize) || (context.blurs() && match.weight[i] >= kMatchedWeight);
      const MeshPoint point = mayShow && strength > LayerLight::kLeastStrength
                                  ? context.scene.standIn(points.object, position, normal, pixelSize, context.now())
                                  : MeshPoint();
      if (point.exists()) {
        rays.castLayer(layer.lobe(),
                       {object.hitAt(point, context.now()), direction,
                        pointOf(points.appearance.normalsOf(layer.lobe(), points.normal), i)},
                       material,
                       {&own.emplace_back(i, SpecularRays::Sum()).second,
                        Vec3f(1 - found.coverage),
                        light.records.placeOf(pixel),
                        {pixelSize, 4 / context.view.projection().focal()},
                        strength,
                        hashPoint(position)});
      } else if (strength > LayerLight::kLeastStrength) {
        found.surfaces += pointOf(front.diffuse, i) * (1 - found.coverage);
      }
    }
    setPoint(radiance.surfaces, i, found.surfaces);
    radiance.openness[i] = found.openness;
  }
  rays.finish();
  for (const auto& [i, sum] : own) {
    setPoint(radiance.surfaces, i, pointOf(radiance.surfaces, i) + sum.surfaces);
    radiance.openness[i] += sum.openness;
  }
  return caster.count();
}

}  // namespace

int64_t findIncidentLight(const TracedLight& light, const LitPoints& points, IncidentSides& sides,
                          const IncidentSides* fallback) {
  const TraceContext& context = light.context;
  const RayObject& object = context.scene.objects()[points.object];
  const bool isFuzz = object.shape && object.mesh().isFuzz;
  Column3 toEye;
  for (int i = 0; i < points.count && isFuzz; ++i) {
    setPoint(toEye, i, -context.view.directionTo(pointOf(points.position, i)));
  }
  RecordMatch match;
  const RecordQuery query{points.count,
                          points.position,
                          isFuzz ? toEye : points.normal,
                          points.litNormal,
                          object.shader,
                          int(context.lights.channels.size()),
                          context.scene.hasGlass()};
  lookUpRecords(light.records, context.view, query, sides, match);
  if (!isFuzz) light.pixels.refine(context.view, light.depths, query, match, sides);

  std::optional<OrphanTracer> orphans;
  const Projection& projection = context.view.projection();
  const auto tracer = [&]() -> OrphanTracer& { return orphans ? *orphans : orphans.emplace(light, points, sides); };
  const auto isHidden = [&](int i) {
    const Vec3f pixel = pointOf(match.pixel, i);
    return light.depths.hides(pixel, projection.divisorAt(pixel.z) / projection.focal());
  };
  for (int i = 0; i < points.count; ++i) {
    sides.isUnmatched[i] = !(match.weight[i] >= kMatchedWeight);
    if (!sides.isUnmatched[i]) {
      if (match.detail[i] < 0 && isHidden(i)) tracer().traceShadows(i, 4);
    } else if (fallback != nullptr) {
      for (int side = 0; side < 2; ++side) sides[side].copyPoint((*fallback)[side], i, query.channels);
    } else if (isClear(points, i) || isHidden(i)) {
      continue;
    } else if (mayBorrowLight(points, match, i)) {
      if (query.channels > 0) tracer().traceShadows(i, 1);
    } else {
      tracer().trace(i);
    }
  }
  int64_t rays = orphans ? orphans->finish() : 0;
  if (points.appearance.layers.coat) {
    rays +=
        findLayerLight(light, light.coats, points, match, sides[0], fallback ? &fallback->coat : nullptr, sides.coat);
  }
  if (points.appearance.layers.glass) {
    rays += findLayerLight(light, light.glass, points, match, sides[0], fallback ? &fallback->behindGlass : nullptr,
                           sides.behindGlass);
  }
  return rays;
}

}  // namespace olema
