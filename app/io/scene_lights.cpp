#include "app/io/scene_lights.h"

namespace olema {
namespace {

void allowKeysOf(Light::Type type, Field light) {
  switch (type) {
    case Light::Type::kDistant: return light.allowKeys({"type", "color", "intensity", "direction", "shadows"});
    case Light::Type::kPoint: return light.allowKeys({"type", "color", "intensity", "position", "shadows"});
    case Light::Type::kSpot:
      return light.allowKeys({"type", "color", "intensity", "position", "look_at", "cone", "blend", "shadows"});
    default: return light.allowKeys({"type", "color", "intensity"});
  }
}

}  // namespace

AnimatedLight AnimatedLight::read(Field light) {
  if (!light.isMap()) light.failExpecting("a light, such as {type: distant}");
  const Light usual;
  AnimatedLight result;
  // Without a type, a misspelt key is the likelier mistake; a spot has the most keys to compare it with.
  if (!light["type"] && !light["direction"]) allowKeysOf(Light::Type::kSpot, light);
  result.type = light.required("type").choice({"distant", "point", "spot", "ambient"}, usual.type);
  allowKeysOf(result.type, light);
  if (light["shadows"].boolean(false)) light["shadows"].fail("shadows are not rendered; only false is accepted");

  result.color = readAnimatedFilledVector(light["color"], kNotNegative, Vec3d(1));
  result.intensity = readAnimatedNumber(light["intensity"], kNotNegative, 1);
  result.direction = readAnimatedDirection(light["direction"], usual.direction);
  result.position = readAnimatedVector(light["position"], usual.position);
  result.target = readAnimatedVector(light["look_at"], Vec3d(0));
  result.cone = readAnimatedNumber(light["cone"], {0.01, 180}, usual.cone);
  result.blend = readAnimatedNumber(light["blend"], kZeroToOne, usual.blend);

  const bool standsStill = !result.position.isKeyed() && !result.target.isKeyed();
  if (result.type == Light::Type::kSpot && standsStill && result.position.at(0, 0) == result.target.at(0, 0)) {
    light.fail("'position' and 'look_at' are the same point, so the spot has no direction");
  }
  return result;
}

Light AnimatedLight::during(const Exposure& exposure) const {
  Light light;
  light.type = type;
  light.power = Vec3f(color.during(exposure) * intensity.during(exposure));
  light.position = position.during(exposure);
  const Vec3d way = type == Light::Type::kSpot ? target.during(exposure) - light.position : direction.during(exposure);
  if (way != Vec3d(0)) light.direction = way.normalized();
  light.cone = float(cone.during(exposure));
  light.blend = float(blend.during(exposure));
  return light;
}

}  // namespace olema
