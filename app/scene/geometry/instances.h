// An object's `instances`: the places of its copies.
#pragma once

#include "app/scene/geometry/keyed_list.h"

namespace olema {

/// Thread-safe.
class Instances {
 public:
  Instances(Field field, const InputPath& scenePath);

  [[nodiscard]] size_t count() const { return first_->size(); }
  /// Between keys, each turns as an object's `matrix` does.
  [[nodiscard]] std::vector<Motion<Mat4d>> during(const Exposure& exposure) const;
  void addAssetsTo(const Exposure& exposure, Assets& assets) const { list_.addAssetsTo(exposure, assets); }

 private:
  KeyedList list_;
  std::shared_ptr<const NumberRows> first_;
};

}  // namespace olema
