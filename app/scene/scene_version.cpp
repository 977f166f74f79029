#include "app/scene/scene_version.h"

#include <fmt/format.h>

namespace olema {

int readSceneVersion(Field version) {
  const double number = version ? version.number() : kSceneVersion;
  if (number != 1 && number != kSceneVersion) {
    version.fail(fmt::format("this Olema reads versions 1 and {}, not {}", kSceneVersion, version.text()));
  }
  return int(number);
}

void migrateObjects(int version, std::vector<AnimatedObject>& objects) {
  if (version > 1) return;
  // Version 1 took these two kinds of mesh for cages.
  for (AnimatedObject& object : objects) {
    const ModelTable::Format format = ModelTable::formatOf(object.field["mesh"]);
    const bool wasCage = format == ModelTable::Format::kObj || format == ModelTable::Format::kInline;
    if (wasCage && !object.subdivision) object.subdivision = Subdivision::kCatmullClark;
  }
}

}  // namespace olema
