#include "shade/trace/pixels/hit_light.h"

namespace olema {
namespace {

/// How far a blur, in radians, makes glass show lamps. Clear glass shows only what the camera would.
float frostOf(float blur) { return fade(0.005F, 0.03F, blur); }

Vec3f skyOver(const Panorama& panorama, const Vec3f& direction, float width) {
  const float texels = std::clamp(width / panorama.texelAngle(), 1.0F, float(1 << (panorama.maps.size() - 1)));
  const int level = std::ilogb(texels);
  const float coarser = std::ldexp(texels, -level) - 1;
  const Vec3f fine = panorama.maps[level].towards(direction);
  return coarser > 0 ? fine + (panorama.maps[level + 1].towards(direction) - fine) * coarser : fine;
}

/// A mirror may show far parts of one plane side by side.
float affinityNear(const Record& record, const Vec3f& position, const Vec3f& normal) {
  const float far = (record.position - position).length2() / (64 * record.spacing * record.spacing);
  return record.affinity(position, normal) / (1 + far * far);
}

}  // namespace

/// From the records that the mirror or the camera has there, as far as they stand for the point; and else from the
/// cache.
Vec3f HitLight::diffuse(const Hit& hit, const RayOrigin& origin, const std::optional<Vec2f>& place) const {
  constexpr float kEnoughWeight = 0.1F;
  Vec3f sum(0);
  float total = 0;
  const auto addAround = [&](const RecordGrid& grid, const Vec2f& middle) {
    grid.forEachAround(middle, [&](const Record& record, float tent) {
      const float weight = tent * affinityNear(record, hit.position, origin.normal);
      if (!(weight > 0)) return;
      sum += record.color(kDiffuseField) * weight;
      total += weight;
    });
  };
  if (place && !light_.mirroredRecords.records.empty()) addAround(light_.mirroredRecords, *place);
  if (total < kEnoughWeight) {
    addAround(light_.records, light_.records.placeOf(light_.context.view.project(hit.position)));
  }
  if (total >= kEnoughWeight) return sum / total;
  return (sum + light_.cache.smoothIndirectLight(hit.position, origin.faceNormal) * (kEnoughWeight - total)) /
         kEnoughWeight;
}

HitLight::Reflection HitLight::reflection(const Hit& hit, const RayOrigin& origin, const Vec2f& place) const {
  constexpr float kEnoughWeight = 0.2F;
  Reflection sum;
  if (light_.mirroredRecords.records.empty()) return sum;
  const Shader* shader = light_.context.scene.objectOf(hit).shader;
  light_.mirroredRecords.forEachAround(place, [&](const Record& record, float tent) {
    if (record.shader != shader) return;
    const float weight = tent * affinityNear(record, hit.position, origin.normal);
    if (!(weight > 0)) return;
    sum = {sum.surfaces + record.color(kReflectionField) * weight,
           sum.openness + record.values[kReflectionOpennessField] * weight, sum.known + weight};
  });
  const float total = std::max(sum.known, kEnoughWeight);
  return {sum.surfaces / total, sum.openness / total, sum.known / total};
}

/// A lamp that adds little to the picture gets a ray only by chance, and counts for as much more when it does.
void HitLight::findShadows(const Hit& hit, const RayOrigin& origin, float strength, float diffuse, IncidentLight& light,
                           int point) {
  constexpr float kFaintLamp = 0.01F, kPlainPenumbra = 0.2F;
  const TraceContext& context = light_.context;
  const uint32_t hash = hashPoint(hit.position);
  for (int channel = 0; channel < int(context.lights.channels.size()); ++channel) {
    shadows_.aim(channel, origin.position, origin.normal);
    const float contrast = shadows_.totalIrradiance() / (shadows_.totalIrradiance() + kPi * diffuse + 1e-30F);
    const float chance = std::min(strength * contrast * context.quality / kFaintLamp, 1.0F);
    light.setVisibility(channel, point, Vec3f(0));
    if (!(toUnitInterval(hashBits(hash, channel)) < chance)) continue;
    const bool showsPenumbra = context.lights.isSoft(channel) && strength * contrast > kPlainPenumbra;
    const ShadowPlan plan{.firstRays = showsPenumbra ? 4 : 1,
                          .mostRays = showsPenumbra ? context.scaled(16) : 1,
                          .pattern = showsPenumbra ? 0 : hash};
    light.setVisibility(channel, point, traceShadow(context, shadows_, hit, origin, hit.time, plan) / chance);
  }
}

Vec3f HitLight::backdrop(const Vec3f& direction, float width, float blur) const {
  const TraceContext& context = light_.context;
  // With nothing behind the objects, glass would be black. It shows the light that surrounds them instead.
  Vec3f sum = context.backdrop.value_or(context.lights.ambient);
  if (!(std::abs(direction.length2() - 1) < 0.5F && width < kEndless)) return sum;
  const float frost = frostOf(blur);
  for (const LightRig::Sky& sky : context.lights.skies) {
    if (context.backdrop && !sky.visible) continue;
    // The suns are among the lamps, once those show.
    const Vec3f way = sky.toPicture(direction);
    if (frost < 1) sum += skyOver(sky.environment->backdrop, way, width) * sky.power * (1 - frost);
    if (frost > 0) sum += skyOver(sky.environment->reflections, way, width) * sky.power * frost;
  }
  return sum;
}

Vec3f HitLight::lampsBehind(const RayOrigin& origin, const GgxLobe& lobe, float blur, float time, uint32_t index,
                            bool isInside) {
  constexpr float kFaintGlow = 0.02F;
  const TraceContext& context = light_.context;
  const float frost = frostOf(blur);
  Vec3f sum(0);
  if (frost == 0) return sum;
  const SquarePoint place = SquarePoint::at(context.sequence(SequenceUse::kLamp, 2000)[index]);
  uint32_t hash = index;
  for (const Lamp& lamp : context.lights.lamps) {
    const LampSample sample = lamp.at(time).sample(origin.position, place);
    if (!(sample.toLight.dot(origin.normal) > 0) || (isInside && lamp.kind == Lamp::Kind::kDistant)) continue;
    const Vec3f glow = lamp.power * (frost * sample.weight * lobe.density(sample.toLight));
    const float chance = lamp.isShadowed() ? std::min(brightness(glow) * context.quality / kFaintGlow, 1.0F) : 1;
    if (!(toUnitInterval(hash = hashBits(hash, 1)) < chance)) continue;
    const Ray ray = origin.shadowRay(sample.toLight, sample.distance, time);
    if (isInside && caster_.intersect(ray).exists()) continue;
    sum += glow / chance * (lamp.isShadowed() && !isInside ? caster_.transmittance(ray) : Vec3f(1));
  }
  return sum;
}

}  // namespace olema
