#include "tessellate/journeys.h"

#include <Imath/ImathBoxAlgo.h>

namespace olema {
namespace {

/// Of a mesh that deforms, about this many faces are followed.
constexpr int kFollowedFaces = 256;

/// `partAt(key)` gives its place and its normal, in object space.
template <class PartAt>
Journey follow(const Instance& instance, PartAt partAt) {
  const Shot& shot = instance.shot();
  Journey journey;
  Vec3f lastPlace, lastNormal, lastSeen;
  for (size_t key = 0; key < instance.placings().size(); ++key) {
    const auto [local, localNormal] = partAt(key);
    const Affine placing(instance.placings()[key]);
    const Vec3f raster = instance.keys()[std::min(key, instance.keys().size() - 1)](local);
    const Vec3f place = placing(local), normal = unit(placing.ofDirection(localNormal));
    const Vec3f seen = shot.placeOnScreen(raster);
    if (key > 0) {
      journey.turn += lengthOf(normal - lastNormal);
      journey.inWorld += lengthOf(place - lastPlace) * shot.projection.focal() / shot.distanceOf(raster);
      journey.onScreen += lengthOf(seen - lastSeen);
    }
    std::tie(lastPlace, lastNormal, lastSeen) = std::tie(place, normal, seen);
  }
  return journey;
}

}  // namespace

std::vector<Vec3f> placesInView(const Instance& instance) {
  const Projection& projection = instance.shot().projection;
  const Mat4d toObject = (instance.placing() * Mat4d().setTranslation(instance.shot().camera.eye()) *
                          instance.shot().worldToRaster(instance.shot().camera.midShutter()))
                             .inverse();
  const Imath::Box3d box(instance.box().min, instance.box().max);
  std::vector<Vec3f> places;
  for (const Vec2f& way : {Vec2f(0, 0), Vec2f(0, -0.7F), Vec2f(0, 0.7F), Vec2f(-0.7F, 0), Vec2f(0.7F, 0)}) {
    const Vec2d aside = Vec2d(way) * Vec2d(projection.centre()) * kSubpixels;
    const auto at = [&](double depth) {
      const double divisor = projection.divisorAt(float(depth));
      return Vec3d(aside.x * divisor, aside.y * divisor, depth) * toObject;
    };
    const Imath::Line3d ray(at(projection.setBack() + projection.nearClip()),
                            at(2 * (projection.setBack() + projection.nearClip()) + 1));
    Vec3d entry, exit;
    if (!Imath::findEntryAndExitPoints(ray, box, entry, exit) || (exit - ray.pos).dot(ray.dir) <= 0) continue;
    places.emplace_back((entry - ray.pos).dot(ray.dir) > 0 ? entry : exit);
  }
  if (places.empty()) places.push_back(instance.box().center());
  return places;
}

std::vector<Journey> journeysOf(const Instance& instance) {
  std::vector<Journey> journeys;
  if (!instance.deforms()) {
    const Box3f& box = instance.surface().box(0);
    const auto add = [&](const Vec3f& place, const Vec3f& normal) {
      journeys.push_back(follow(instance, [&](size_t /*key*/) { return std::pair(place, normal); }));
    };
    for (int side = 0; side < 6; ++side) {
      Vec3f normal(0);
      normal[side / 2] = side % 2 == 0 ? 1 : -1;
      add(box.center() + box.size() * normal / 2, normal);
    }
    // The sides of a ground lie too far away to tell.
    if (instance.pixelsAcross(box) > float(instance.shot().projection.centre().y)) {
      for (const Vec3f& place : placesInView(instance)) add(place, Vec3f(0));
    }
    return journeys;
  }
  const Mesh& mesh = instance.topology().mesh();
  for (int face = 0; face < mesh.faceCount(); face += mesh.faceCount() / kFollowedFaces + 1) {
    journeys.push_back(follow(instance, [&](size_t key) {
      const std::shared_ptr<const Pose> pose = instance.poseOf(*instance.surfaces()[key + 1]);
      const auto corner = [&](int i) { return (pose ? *pose : mesh.rest).positions[mesh.faceVertices(face)[i]]; };
      return std::pair(corner(0), unit(unit(corner(1) - corner(0)).cross(unit(corner(2) - corner(0)))));
    }));
  }
  return journeys;
}

}  // namespace olema
