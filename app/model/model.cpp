#include "app/model/model.h"

namespace olema {

std::vector<Object> Model::bareSurfaces(int frame) const {
  // With a material given, the file's own are not read.
  Object instance;
  instance.subdivision = Subdivision::kNone;
  instance.material = std::make_shared<Material>();
  std::vector<Object> surfaces;
  addObjects({frame}, std::move(instance), surfaces);
  for (Object& surface : surfaces) {
    surface.objectToWorld = Mat4d().setTranslation(surface.origin) * surface.objectToWorld.at(0);
  }
  return surfaces;
}

Imath::Box3d Model::bounds(int frame) const {
  if (const std::scoped_lock lock(measuring_); lastBounds_ && lastBounds_->first == frame) return lastBounds_->second;
  Imath::Box3d box;
  forEachPoint(bareSurfaces(frame), [&](const Vec3d& point) { box.extendBy(point); });
  const std::scoped_lock lock(measuring_);
  lastBounds_ = {frame, box};
  return box;
}

}  // namespace olema
