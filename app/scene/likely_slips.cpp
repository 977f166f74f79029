#include "app/scene/likely_slips.h"

#include <fmt/format.h>

#include <cmath>

#include "app/scene/advice.h"

namespace olema {
namespace {

/// NaN, which fails every comparison, for anything but a plain number.
double numberIn(Field field) { return field.isScalar() ? parseYamlNumber(field.text()).value_or(NAN) : NAN; }

void checkColor(Field color, const Warn& warn) {
  constexpr double kLeastByte = 16;
  if (!color.isList() || color.items().size() != 3) return;
  const std::array numbers{numberIn(color.items()[0]), numberIn(color.items()[1]), numberIn(color.items()[2])};
  const auto isByte = [](double number) { return number >= 0 && number <= 255 && number == std::floor(number); };
  if (!std::ranges::all_of(numbers, isByte) || std::ranges::max(numbers) < kLeastByte) return;
  warn(color.node()->location(),
       fmt::format("white is 1, not 255; if this is sRGB, write {}", linearColorText(numbers)));
}

void checkCamera(Field camera, const Warn& warn) {
  if (const double fov = numberIn(camera["fov"]); fov > 0.25 && fov < 1.6) {
    warn(camera["fov"].node()->location(),
         fmt::format("it is in degrees; if you meant radians, write {:.3g}, and if not, 'focal_length' gets no warning",
                     fov / radians(1)));
  }
  if (const double radius = numberIn(camera["aperture_radius"]);
      radius == 1.4 || radius == 1.8 || radius == 2.8 || radius == 5.6) {
    warn(camera["aperture_radius"].node()->location(), "it is a length in scene units; an f-number goes in 'f_stop'");
  }
  if (const Field shutter = camera["shutter"]; shutter.isList() && shutter.items().size() == 2) {
    const double length = numberIn(shutter.items()[1]) - numberIn(shutter.items()[0]);
    if (length == 90 || length == 180 || length == 360) {
      warn(shutter.node()->location(),
           fmt::format("it is in frames; a shutter of {0} degrees is [-{1}, {1}]", length, length / 720));
    }
  }
}

/// `--set materials.NAME.KEY=...` makes the material if there is none, so a misspelt name would do nothing.
void checkSetMaterials(Field materials, const AnimatedScene& scene, const Warn& warn) {
  if (!materials.isMap()) return;
  const std::set<int> used = scene.usedMaterials();
  for (size_t i = 0; i < materials.keys().size(); ++i) {
    const YamlNode& name = *materials.keys()[i].node();
    if (name.line == 0 && !used.contains(int(i))) warn(name.location(), "no object has this material");
  }
}

}  // namespace

void warnOfLikelySlips(Field root, const AnimatedScene& scene, const Warn& warn) {
  checkCamera(root["camera"], warn);
  checkColor(root["image"]["background"], warn);
  if (root["lights"].isList()) {
    for (const Field light : root["lights"].items()) checkColor(light["color"], warn);
  }
  for (const Field material : root["materials"].values()) checkColor(material["base_color"], warn);
  std::set<int> checked;
  for (const AnimatedObject& object : scene.objects) {
    const Field material = object.field["material"];
    if (material && object.material && checked.insert(*object.material).second) {
      checkColor(material["base_color"], warn);
    }
  }
  checkSetMaterials(root["materials"], scene, warn);
}

}  // namespace olema
