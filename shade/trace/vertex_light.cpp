#include "shade/trace/vertex_light.h"

#include <deque>

#include "shade/trace/records/gather.h"
#include "shade/trace/records/record_lookup.h"
#include "shade/trace/shadow_rays.h"

namespace olema {
namespace {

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

  void trace(int i) {
    const Vec3f position = pointOf(points_.position, i), normal = pointOf(points_.normal, i);
    const float pixelSize = context_.view.pixelSize(position);
    const MeshPoint point = context_.scene.standIn(points_.object, position, normal, pixelSize);
    if (!point.exists()) return;
    const RayObject& object = context_.scene.objectOf(point);
    const bool back = normal.dot(position) > 0;
    const uint32_t hash = hashPoint(position);
    for (int channel = 0; channel < int(context_.lights.channels.size()); ++channel) {
      const int rays = context_.scaled(context_.scene.moves() || context_.lights.isSoft(channel) ? 2 : 1);
      const ShadowPlan plan{.acrossShutter = context_.scene.moves(),
                            .firstRays = rays,
                            .mostRays = rays,
                            .pattern = hash,
                            .timePattern = hash};
      for (int side = 0; side < 2; ++side) {
        const RayOrigin origin = object.originAt(point, kMidShutter, side == 1);
        shadows_.aim(channel, origin.position, origin.normal);
        sides_[side].visibility[channel][i] = traceShadow(context_, shadows_, point, origin, kMidShutter, plan);
      }
    }
    const RecordSite site{.hit = object.hitAt(point, kMidShutter),
                          .back = back,
                          .toEye = -unit(position),
                          .cell = {0, 0},
                          .sequenceIndex = hash,
                          .material = PointMaterial::of(points_.appearance, i)};
    gatherer_.gather(site, pixelSize, context_.scaled(4), 0, gathered_.emplace_back(i, GatherSums()).second);
  }

  /// Returns the number of rays.
  int64_t finish() {
    gatherer_.finish();
    for (const auto& [i, sums] : gathered_) {
      Record own{};
      setGathered(sums, points_.appearance.roughness.at(i), own);
      // At an outline the other side shows, and its light is much the same.
      for (IncidentLight& light : sides_) {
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

}  // namespace

int64_t findIncidentLight(const TracedLight& light, const LitPoints& points, IncidentSides& sides) {
  constexpr float kMatchedWeight = 1e-3F;  // With less, the records are of other surfaces.
  const TraceContext& context = light.context;
  RecordMatch match;
  lookUpRecords(light.records, context.view,
                {points.count, points.position, points.normal, points.litNormal,
                 context.scene.objects()[points.object].shader, int(context.lights.channels.size())},
                sides, match);

  std::optional<OrphanTracer> orphans;
  for (int i = 0; i < points.count; ++i) {
    const bool isMatched = match.weight[i] >= kMatchedWeight;
    if (isMatched && match.detail[i] == 0) continue;
    const Vec3f position = pointOf(points.position, i), pixel = pointOf(match.pixel, i);
    if (light.depths.hides(pixel, pixel.z / context.view.projection().focal())) continue;
    if (isMatched) {
      light.pixels.refine(position, pointOf(points.normal, i), pixel, i, sides);
    } else {
      if (!orphans) orphans.emplace(light, points, sides);
      orphans->trace(i);
    }
  }
  return orphans ? orphans->finish() : 0;
}

}  // namespace olema
