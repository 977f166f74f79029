#include "app/scene/scene_lights.h"
#include "app/model/light_path.h"

#include <cmath>

namespace olema {
namespace {

bool isAimed(Light::Type type) { return type == Light::Type::kSpot || type == Light::Type::kArea; }

bool allowKeysOf(Light::Type type, Field light) {
  switch (type) {
    case Light::Type::kDistant: return light.allowKeys({"type", "color", "intensity", "direction", "angle", "shadows"});
    case Light::Type::kPoint: return light.allowKeys({"type", "color", "intensity", "position", "radius", "shadows"});
    case Light::Type::kSpot:
      return light.allowKeys(
          {"type", "color", "intensity", "position", "look_at", "cone", "blend", "radius", "shadows"});
    case Light::Type::kAmbient: return light.allowKeys({"type", "color", "intensity"});
    case Light::Type::kEnvironment:
      return light.allowKeys({"type", "color", "intensity", "texture", "rotate", "visible", "shadows"});
    case Light::Type::kArea:
      return light.allowKeys({"type", "color", "intensity", "position", "look_at", "up", "size", "shadows"});
  }
  return false;
}

/// A rectangle that faces straight along `up`, as a ceiling's does, has its second side along Z; or else along Y.
std::array<Vec3d, 2> sidesOf(const Vec3d& direction, const Vec3d& up, const Vec2d& size) {
  Vec3d across = direction.cross(up.normalized());
  for (const Vec3d& instead : {Vec3d(0, 0, -1), Vec3d(0, 1, 0)}) {
    if (across.length() < 1e-6) across = direction.cross(instead);
  }
  across.normalize();
  return {across * size.x, across.cross(direction) * size.y};
}

}  // namespace

AnimatedLight AnimatedLight::read(Field light, const InputPath& scenePath, ImageTable& images) {
  if (!light.isMap()) light.failExpecting("a light, such as {type: distant}");
  const Light usual;
  AnimatedLight result;
  // Without a type, a misspelt key is the likelier mistake; a spot has the most keys to compare it with.
  if (!light["type"] && !light["direction"] && !light["texture"] && !allowKeysOf(Light::Type::kSpot, light)) {
    return result;
  }
  result.type = Light::Type(light.required("type").choice(kLightTypeNames));
  allowKeysOf(result.type, light);

  result.color = readAnimatedFilledVector(light["color"], kNotNegative, Vec3d(1));
  result.intensity = readAnimatedNumber(light["intensity"], kNotNegative, 1);
  result.direction = readAnimatedDirection(light["direction"], usual.direction);
  result.position = readAnimatedVector(light["position"], usual.position);
  result.target = readAnimatedVector(light["look_at"], Vec3d(0));
  result.up = readAnimatedDirection(light["up"], Vec3d(0, 1, 0));
  result.size = readAnimatedPair(light["size"], kNotNegative, Vec2d(1));
  result.cone = readAnimatedNumber(light["cone"], {0.01, 180}, usual.cone);
  result.blend = readAnimatedNumber(light["blend"], kZeroToOne, usual.blend);
  result.angle = readAnimatedNumber(light["angle"], {0, 90}, usual.angle);
  result.radius = readAnimatedNumber(light["radius"], kNotNegative, usual.radius);
  result.rotation = readAnimatedNumber(light["rotate"], kAnyNumber, usual.rotation);
  result.shadows = light["shadows"].boolean(usual.shadows);
  result.visible = light["visible"].boolean(usual.visible);
  if (const Field texture = light["texture"]) {
    if (!texture.isScalar() || texture.text().empty()) texture.failExpecting("the name of a picture, such as sky.hdr");
    result.picture = images.at(scenePath.neighbour(texture.text()));
    result.pictureNamedAt = texture.node()->location();
  }

  const bool standsStill = !result.position.isKeyed() && !result.target.isKeyed();
  if (isAimed(result.type) && standsStill && result.position.at(0, 0) == result.target.at(0, 0)) {
    light.fail("'position' and 'look_at' are the same point, so the " +
               std::string(result.type == Light::Type::kSpot ? "spot" : "light") + " has no direction");
  }
  return result;
}

Light AnimatedLight::during(const Exposure& exposure) const {
  Light light;
  light.type = type;
  light.power = Vec3f(color.during(exposure) * intensity.during(exposure));
  const auto placeAt = [&](double time) {
    const Vec3d at = position.at(exposure.frame, time);
    const Vec3d way = isAimed(type) ? target.at(exposure.frame, time) - at : direction.at(exposure.frame, time);
    const Vec3d unitWay = way != Vec3d(0) ? way.normalized() : Light().direction;
    return Light::Place{at, unitWay, sidesOf(unitWay, up.at(exposure.frame, time), size.at(exposure.frame, time))};
  };
  placeLight(light, exposure, placeAt);
  light.cone = float(cone.during(exposure));
  light.blend = float(blend.during(exposure));
  light.angle = float(angle.during(exposure));
  light.radius = float(radius.during(exposure));
  light.rotation = float(std::fmod(rotation.during(exposure), 360));
  light.shadows = shadows;
  light.visible = visible;
  light.picture = picture ? picture->image(pictureNamedAt) : madePicture;
  return light;
}

}  // namespace olema
