#include "app/render/passes/correspondence.h"

#include <algorithm>

namespace olema {

// A file may gain or lose surfaces, which moves those after it; and it may gain, lose or reorder materials, which
// renumbers its subsets.
std::optional<size_t> findIn(const Scene& other, const Object& object, size_t place) {
  const std::vector<Object>& all = other.objects;
  const auto same = [&](const Object& each) { return each.id == object.id && each.name == object.name; };
  if (place >= all.size() || !same(all[place])) place = std::ranges::find_if(all, same) - all.begin();
  if (place == all.size()) return std::nullopt;

  const auto likeness = [&](size_t i) {
    return std::pair(all[i].material == object.material, all[i].subset == object.subset);
  };
  if (likeness(place) == std::pair(true, true)) return place;
  while (place > 0 && all[place].continues(all[place - 1])) --place;
  for (size_t i = place + 1; i < all.size() && all[i].continues(all[i - 1]); ++i) {
    if (likeness(i) > likeness(place)) place = i;
  }
  return place;
}

bool isRemeshed(const Object& now, const Object& later) {
  if (now.mesh == later.mesh) return false;
  return !now.mesh || !later.mesh || now.mesh->cornerVertices != later.mesh->cornerVertices ||
         now.mesh->rest.positions.size() != later.mesh->rest.positions.size();
}

std::shared_ptr<const Pose> newPose(const Object& now, const Object& later) {
  std::shared_ptr<const Pose> pose = later.pose.at(0);
  if (now.mesh == later.mesh) return pose;
  // Normals may be numbered anew in each file. They only aim a displacement, so the frame's own serve.
  const Pose &from = pose ? *pose : later.mesh->rest, &own = now.mesh->rest;
  const bool sameNormals =
      now.mesh->cornerNormals == later.mesh->cornerNormals && own.normals.size() == from.normals.size();
  return std::make_shared<Pose>(Pose{from.positions, sameNormals ? from.normals : own.normals, {}, from.radii});
}

std::shared_ptr<const Pose> keptPose(const Object& now, const Object& later) {
  if (!now.mesh || now.origin == later.origin) return nullptr;
  const std::shared_ptr<const Pose> own = now.pose.at(0);
  auto moved = std::make_shared<Pose>(own ? *own : now.mesh->rest);
  for (Vec3f& position : moved->positions) position += Vec3f(now.origin - later.origin);
  return moved;
}

}  // namespace olema
