#include "shade/trace/pixels/mirrored_lamps.h"

namespace olema {
namespace {

/// Negative if the ray misses its shining side.
float distanceToRectangle(const Lamp& lamp, const Vec3f& from, const Vec3f& direction) {
  const float facing = lamp.beamAxis.dot(direction);
  if (lamp.kind != Lamp::Kind::kArea || !(facing > 0)) return -1;
  const float distance = lamp.beamAxis.dot(lamp.position - from) / facing;
  const Vec3f offset = from + direction * distance - lamp.position;
  const auto isWithin = [&](const Vec3f& side) { return 2 * std::abs(offset.dot(side)) <= side.length2(); };
  return std::ranges::all_of(lamp.sides, isWithin) ? distance : -1;
}

/// False if it is no rectangle, or lies well outside a cone of directions. `spread` is about its half angle.
bool mayLieWithin(const Lamp& lamp, const Vec3f& from, const Vec3f& direction, float spread) {
  if (lamp.kind != Lamp::Kind::kArea) return false;
  const Vec3f offset = lamp.position - from;
  const float distance = lengthOf(offset), diagonal = std::sqrt(lamp.sides[0].length2() + lamp.sides[1].length2());
  return distance < diagonal || lengthOf(offset - direction * distance) < 0.6F * diagonal + spread * distance;
}

}  // namespace

MirroredLamps traceMirroredLamps(const TraceContext& context, RayCaster& caster, int channel, const RayOrigin& origin,
                                 const PointMaterial& material, const Vec3f& normal, float spread) {
  constexpr int kDirections = 16;
  constexpr float kEnoughHits = 3, kShortOfIt = 0.999F;
  constexpr float kSpreadPerAlpha = 10;  // Holds all but 4% of a lobe.
  const std::vector<int>& lamps = context.lights.channels[channel];
  const auto isArea = [&](int index) { return context.lights.lamps[index].kind == Lamp::Kind::kArea; };
  if (std::ranges::none_of(lamps, isArea)) return {};

  const Vec3f toEye = -context.view.directionTo(origin.position);
  PointMaterial widened = material;
  widened.roughness = std::sqrt(material.roughness * material.roughness + std::min(spread, 0.5F) / 6);
  const GgxLobe lobe = widened.lobe(normal, toEye);
  const auto mayShow = [&, mirror = lobe.mirrorDirection()](int index) {
    const float cone = kSpreadPerAlpha * widened.roughness * widened.roughness * widened.stretch;
    return mayLieWithin(context.lights.lamps[index].at(context.now()), origin.position, mirror, cone);
  };
  if (std::ranges::none_of(lamps, mayShow)) return {};
  const SobolSequence facets = context.sequence(SequenceUse::kGloss, 1);
  Vec3f seen(0);
  float reflected = 0, hits = 0;
  for (int i = 0; i < kDirections; ++i) {
    const Vec3f direction = lobe.mirroredBy(lobe.sampleFacet(facets[i]));
    for (const int index : lamps) {
      const Lamp& lamp = context.lights.lamps[index].at(context.now());
      const float distance = distanceToRectangle(lamp, origin.position, direction);
      if (!(distance > 0 && origin.faceNormal.dot(direction) > 0)) continue;
      seen += caster.transmittance(origin.shadowRay(direction, distance * kShortOfIt, context.now())) *
              brightness(lamp.power);
      reflected += brightness(lamp.power);
      ++hits;
    }
  }
  if (!(reflected > 0)) return {};
  float irradiance = 0;
  for (const int index : lamps) {
    irradiance +=
        brightness(context.lights.lamps[index].power) * context.lights.lamps[index].reach(origin.position, normal);
  }
  const float specular = brightness(material.specularAlbedo(normal.dot(toEye))) * reflected / kDirections;
  const float diffuse = brightness(material.baseColor) * (1 - material.metallic) * irradiance / kPi;
  return {seen / reflected, specular / (specular + diffuse + 1e-30F) * std::min(hits / kEnoughHits, 1.0F)};
}

}  // namespace olema
