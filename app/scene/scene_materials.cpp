#include "app/scene/scene_materials.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "app/scene/advice.h"
#include "app/scene/yaml/yaml_content.h"
#include "core/spelling.h"

namespace olema {
namespace {

struct Slot {
  std::string_view key;
  MaterialValue Material::*member;
  Range range;
  bool isVector;
};

constexpr std::array kSlots{
    Slot{"base_color", &Material::baseColor, kNotNegative, true},
    Slot{"metallic", &Material::metallic, kZeroToOne, false},
    Slot{"roughness", &Material::roughness, kZeroToOne, false},
    Slot{"specular", &Material::specular, kZeroToOne, false},
    Slot{"emission", &Material::emission, kNotNegative, true},
    Slot{"opacity", &Material::opacity, kZeroToOne, false},
    Slot{"occlusion", &Material::occlusion, kZeroToOne, false},
    Slot{"normal", &Material::normal, kZeroToOne, true},
    Slot{"displacement", &Material::displacement, kAnyNumber, false},
    Slot{"specular_color", &Material::specularColor, kNotNegative, true},
    Slot{"ior", &Material::ior, kNotNegative, false},
    Slot{"transmission", &Material::transmission, kZeroToOne, false},
    Slot{"attenuation_color", &Material::attenuationColor, kZeroToOne, true},
    Slot{"attenuation_distance", &Material::attenuationDistance, kPositive, false},
    Slot{"clearcoat", &Material::clearcoat, kZeroToOne, false},
    Slot{"clearcoat_roughness", &Material::clearcoatRoughness, kZeroToOne, false},
    Slot{"clearcoat_normal", &Material::clearcoatNormal, kZeroToOne, true},
    Slot{"sheen_color", &Material::sheenColor, kZeroToOne, true},
    Slot{"sheen_roughness", &Material::sheenRoughness, kZeroToOne, false},
    Slot{"anisotropy", &Material::anisotropy, kZeroToOne, false},
    Slot{"anisotropy_rotation", &Material::anisotropyRotation, kAnyNumber, false},
    Slot{"iridescence", &Material::iridescence, kZeroToOne, false},
    Slot{"iridescence_ior", &Material::iridescenceIor, {1, 100}, false},
    Slot{"iridescence_thickness", &Material::iridescenceThickness, kNotNegative, false},
};

bool isExpression(Field field) { return field.isScalar() && !parseYamlNumber(field.text()); }

std::optional<MaterialValue> readExpression(Field field, const Slot& slot) {
  if (isExpression(field)) {
    if (field.text().empty()) field.failExpecting("a number or an expression");
    if (const auto advice = adviceOnVector(field.text()); advice && slot.isVector) field.fail(*advice);
    if (const auto advice = adviceOnPictureName(field.text())) field.fail(*advice);
    SourceLocation location = field.node()->location();
    if (field.node()->quoted) ++location.column;
    return MaterialValue(field.text(), location);
  }
  if (!slot.isVector || !field.isList() || std::ranges::none_of(field.node()->values, isExpression)) {
    return std::nullopt;
  }
  std::string text;
  for (const Field part : field.items(3, "three numbers or expressions")) {
    if (!part.isScalar()) part.failExpecting("a number or an expression");
    text += (text.empty() ? "[" : ", ") + part.text();
  }
  return MaterialValue(text + "]", field.node()->location());
}

}  // namespace

void MaterialTable::addNamed(Field materials) {
  for (size_t i = 0; i < materials.keys().size(); ++i) {
    names_.push_back(materials.keys()[i].text());
    byName_[names_.back()] = int(i);
    entries_.push_back(read(materials.values()[i]));
  }
}

int MaterialTable::add(Field material) {
  if (material.isScalar()) {
    const std::string& name = material.text();
    const auto found = byName_.find(name);
    if (found != byName_.end()) return found->second;
    material.fail(fmt::format("'materials' has no {}; {}", inQuotes(name), suggestName(name, names_)));
  }
  if (!material.isMap()) material.failExpecting("a material or its name");
  // Generated scenes repeat one material in thousands of objects, and each different one costs a shader.
  const auto [found, isNew] = byContent_.try_emplace(contentOf(*material.node()), int(entries_.size()));
  if (isNew) entries_.push_back(read(material));
  return found->second;
}

std::vector<std::shared_ptr<const Material>> MaterialTable::during(const Exposure& exposure) const {
  std::vector<std::shared_ptr<const Material>> materials;
  materials.reserve(entries_.size());
  for (const Entry& entry : entries_) {
    materials.push_back(entry.unkeyed);
    if (entry.keyed.empty()) continue;
    Material material = *entry.unkeyed;
    for (const auto& [slot, value] : entry.keyed) material.*slot = Vec3f(value.during(exposure));
    materials.back() = std::make_shared<Material>(std::move(material));
  }
  return materials;
}

MaterialTable::Entry MaterialTable::read(Field material) {
  std::vector<std::string_view> known(kSlots.size());
  std::ranges::transform(kSlots, known.begin(), &Slot::key);
  known.insert(known.end(), {"double_sided", "thin_walled"});
  material.allowKeys(known);
  if (material["attenuation_color"] && !material["attenuation_distance"]) {
    material["attenuation_color"].report("has no effect without 'attenuation_distance'");
  }
  Entry entry;
  Material unkeyed;
  for (const Slot& slot : kSlots) {
    const Field field = material[slot.key];
    if (!field) continue;
    attempt(field.mistakes(), [&] {
      if (auto expression = readExpression(field, slot)) {
        findImages(*expression, entry.images);
        unkeyed.*slot.member = std::move(*expression);
        return;
      }
      const auto value = Animated<Vec3d>::read(field, (unkeyed.*slot.member).constant, [&](Field key) {
        return slot.isVector ? key.filledVector(slot.range) : Vec3d(key.number(slot.range));
      });
      unkeyed.*slot.member = Vec3f(value.at(0, 0));
      if (value.isKeyed()) entry.keyed.push_back({slot.member, value});
    });
  }
  unkeyed.doubleSided = material["double_sided"].boolean(unkeyed.doubleSided);
  unkeyed.thinWalled = material["thin_walled"].boolean(unkeyed.thinWalled);
  entry.unkeyed = std::make_shared<Material>(std::move(unkeyed));
  return entry;
}

/// Only `texture` takes text, and the name of its file is the text that follows a bracket.
void MaterialTable::findImages(MaterialValue& value, ImageFiles& found) {
  const std::string& text = value.expression;
  constexpr const char* kQuotes = "\"'";
  for (size_t open = text.find_first_of(kQuotes); open != std::string::npos;) {
    const size_t close = text.find(text[open], open + 1);
    if (close == std::string::npos) return;
    const size_t before = open == 0 ? std::string::npos : text.find_last_not_of(" \t\r\n", open - 1);
    if (before != std::string::npos && text[before] == '(' && close > open + 1) {
      const std::string name = text.substr(open + 1, close - open - 1);
      value.images.push_back({name, found.emplace_back(images_.at(scenePath_.neighbour(name)))});
    }
    open = text.find_first_of(kQuotes, close + 1);
  }
}

std::vector<Material> eachExpressionOf(const Material& material) {
  std::vector<Material> parts;
  for (const Slot& slot : kSlots) {
    if ((material.*slot.member).isConstant()) continue;
    // A layer that is absent is not compiled.
    Material& part = parts.emplace_back(
        Material{.transmission = 1, .clearcoat = 1, .sheenColor = 1, .anisotropy = 1, .iridescence = 1});
    part.*slot.member = material.*slot.member;
  }
  return parts;
}

bool hasExpressions(const Material& material) {
  return std::ranges::any_of(kSlots, [&](const Slot& slot) { return !(material.*slot.member).expression.empty(); });
}

}  // namespace olema
