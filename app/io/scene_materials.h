// The materials of a scene: those in `materials`, and those written in place.
#pragma once

#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "app/io/keys.h"
#include "core/material.h"

namespace olema {

class MaterialTable {
 public:
  explicit MaterialTable(Field materials = {});

  /// The index of the material that an object's `material` names or spells out. Equal ones share an index.
  int add(Field material);
  int add(Material material);

  /// By index. A material without keys is the same object in every frame.
  [[nodiscard]] std::vector<std::shared_ptr<const Material>> during(const Exposure& exposure) const;

 private:
  struct KeyedValue {
    MaterialValue Material::*slot;
    Animated<Vec3d> value;
  };
  struct Entry {
    std::shared_ptr<const Material> unkeyed;
    std::vector<KeyedValue> keyed;
  };

  static Entry read(Field material);

  std::vector<Entry> entries_;
  std::vector<std::string> names_;
  std::unordered_map<std::string, int> byName_, byContent_;
};

}  // namespace olema
