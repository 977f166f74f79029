#include "app/scene/scene_lights.h"

#include <cmath>

namespace olema {
namespace {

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
  }
  return false;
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
  result.cone = readAnimatedNumber(light["cone"], {0.01, 180}, usual.cone);
  result.blend = readAnimatedNumber(light["blend"], kZeroToOne, usual.blend);
  result.angle = readAnimatedNumber(light["angle"], {0, 90}, usual.angle);
  result.radius = readAnimatedNumber(light["radius"], kNotNegative, usual.radius);
  result.rotation = readAnimatedNumber(light["rotate"], kAnyNumber, usual.rotation);
  result.shadows = light["shadows"].boolean(usual.shadows);
  result.visible = light["visible"].boolean(usual.visible);
  if (const Field texture = light["texture"]) {
    if (!texture.isScalar() || texture.text().empty()) texture.failExpecting("the name of a PNG, JPEG or EXR file");
    result.picture = images.at(scenePath.neighbour(texture.text()));
    result.pictureNamedAt = texture.node()->location();
  }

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
  light.angle = float(angle.during(exposure));
  light.radius = float(radius.during(exposure));
  light.rotation = float(std::fmod(rotation.during(exposure), 360));
  light.shadows = shadows;
  light.visible = visible;
  light.picture = picture ? picture->image(pictureNamedAt) : madePicture;
  return light;
}

}  // namespace olema
