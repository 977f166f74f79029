// The materials of a scene: those in `materials`, and those written in place.
#pragma once

#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "app/image/read/image_file.h"
#include "app/scene/keys.h"
#include "core/scene/scene.h"

namespace olema {

class MaterialTable {
 public:
  /// `images` must outlive it.
  MaterialTable(InputPath scenePath, ImageTable& images) : scenePath_(std::move(scenePath)), images_(images) {}

  /// Takes the scene's `materials`, before any other is added.
  void addNamed(Field materials);

  /// The index of the material that an object's `material` names or spells out. Equal ones share an index.
  int add(Field material);

  /// By index. A material without keys is the same object in every frame.
  [[nodiscard]] std::vector<std::shared_ptr<const Material>> during(const Exposure& exposure) const;
  /// The pictures that a material's expressions name.
  [[nodiscard]] const ImageFiles& imagesOf(int index) const { return entries_[index].images; }

 private:
  struct KeyedValue {
    MaterialValue Material::*slot;
    Animated<Vec3d> value;
  };
  struct Entry {
    std::shared_ptr<const Material> unkeyed;
    std::vector<KeyedValue> keyed;
    ImageFiles images;
  };

  Entry read(Field material);
  void findImages(MaterialValue& value, ImageFiles& found);

  InputPath scenePath_;
  ImageTable& images_;
  std::vector<Entry> entries_;
  std::vector<std::string> names_;
  std::unordered_map<std::string, int> byName_, byContent_;
};

/// For each of a material's expressions, a material that has that one alone.
std::vector<Material> eachExpressionOf(const Material& material);

bool hasExpressions(const Material& material);

}  // namespace olema
