#include "tessellate/shading_times.h"

#include <Imath/ImathBoxAlgo.h>

#include <algorithm>
#include <bit>

#include "tessellate/instance.h"

namespace olema {
namespace {

// In pixels.
/// A surface may travel the first distance with one shading, which is much cheaper than two. Past that, it gets one for
/// each of the second.
constexpr float kTravelAtOnce = 24, kTravelPerShading = 10;
/// A turn does not show unless it takes the rim this far.
constexpr float kLeastRimTravel = 2;
/// The shadow of what the camera follows may be smeared this far. That of a smaller thing is not looked at.
constexpr float kFollowedSmear = 3, kSmallestFollowed = 16;
/// And what a mirror shows, this far.
constexpr float kMirrorSmear = 4;
/// Of a mesh that deforms, about this many faces are followed.
constexpr int kFollowedFaces = 256;

/// How far one small part of a surface goes in the whole exposure.
struct Journey {
  float turn = 0;                   ///< In radians.
  float inWorld = 0, onScreen = 0;  ///< In pixels.
};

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
    const float distance = shot.distanceOf(raster);
    const Vec3f place = placing(local), normal = unit(placing.ofDirection(localNormal));
    const Vec3f seen = Vec3f(raster.x, raster.y, 0) / (distance * kSubpixels);
    if (key > 0) {
      journey.turn += lengthOf(normal - lastNormal);
      journey.inWorld += lengthOf(place - lastPlace) * shot.projection.focal() / distance;
      journey.onScreen += lengthOf(seen - lastSeen);
    }
    std::tie(lastPlace, lastNormal, lastSeen) = std::tie(place, normal, seen);
  }
  return journey;
}

/// A place and its normal, in object space.
using Part = std::pair<Vec3f, Vec3f>;

/// Where the top, the middle and the bottom of the view meet its box. The sides of a ground lie too far away to tell.
std::vector<Part> partsInView(const Instance& instance) {
  const Projection& projection = instance.shot().projection;
  const Mat4d toObject = (instance.placing() * Mat4d().setTranslation(instance.shot().camera.eye()) *
                          instance.shot().worldToRaster(instance.shot().camera.midShutter()))
                             .inverse();
  const Imath::Box3d box(instance.box().min, instance.box().max);
  std::vector<Part> parts;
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
    parts.emplace_back(Vec3f((entry - ray.pos).dot(ray.dir) > 0 ? entry : exit), Vec3f(0));
  }
  if (parts.empty()) parts.emplace_back(instance.box().center(), Vec3f(0));
  return parts;
}

std::vector<Journey> journeysOf(const Instance& instance) {
  std::vector<Journey> journeys;
  if (!instance.deforms()) {
    const Box3f& box = instance.surface().box(0);
    std::vector<Part> parts = instance.pixelsAcross(box) > float(instance.shot().projection.centre().y)
                                  ? partsInView(instance)
                                  : std::vector<Part>();
    for (int side = 0; side < 6; ++side) {
      Vec3f normal(0);
      normal[side / 2] = side % 2 == 0 ? 1 : -1;
      parts.emplace_back(box.center() + box.size() * normal / 2, normal);
    }
    for (const Part& part : parts) journeys.push_back(follow(instance, [&](size_t /*key*/) { return part; }));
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

int powerOfTwoFor(float times, int most) {
  return int(std::bit_ceil(unsigned(std::ceil(times > 1 ? std::min(times, float(most)) : 1))));
}

/// A few slivers of a deforming mesh may flip about, so the very most does not count.
template <class TimesFor>
int typicalTimes(const std::vector<Journey>& journeys, int most, TimesFor timesFor) {
  std::vector<int> wanted(journeys.size());
  std::ranges::transform(journeys, wanted.begin(),
                         [&](const Journey& each) { return powerOfTwoFor(timesFor(each), most); });
  const auto typical = wanted.begin() + std::ssize(wanted) * 19 / 20;
  std::ranges::nth_element(wanted, typical);
  return *typical;
}

/// Where the camera sees a point of the world at a fraction of the shutter, in pixels.
Vec3f seenAt(const Shot& shot, const Vec3d& place, double time) {
  const Vec3f raster(place * shot.worldToRaster(shot.camera.timeAt(time)));
  return Vec3f(raster.x, raster.y, 0) / (shot.distanceOf(raster) * kSubpixels);
}

/// How the camera's motion smears a point that stands still, over the whole span of the shutter.
Vec3f streakAt(const Shot& shot, const Vec3f& fromEye) {
  const Vec3d place = Vec3d(fromEye) + shot.camera.eye();
  return seenAt(shot, place, 1) - seenAt(shot, place, 0);
}

/// What a flat mirror or a window shows lies far behind it, and so is smeared less than its own surface.
int timesForParallax(const Instance& instance) {
  const Shot& shot = instance.shot();
  float most = 0;
  for (const Part& part : partsInView(instance)) {
    const Vec3f place = instance.toWorld()(part.first);
    // With no perspective, only a turn of the camera parts the two.
    const Vec3f deeper(shot.camera.forward() *
                       (shot.projection.setBack() / shot.projection.focal() * float(shot.projection.centre().y)));
    const Vec3f behind = shot.camera.isOrthographic() ? place + deeper : place * 1000;
    most = std::max(most, lengthOf(streakAt(shot, place) - streakAt(shot, behind)));
  }
  return most * shot.projection.scan().exposure > kTravelAtOnce / 2 ? powerOfTwoFor(most / kMirrorSmear, kMostMoments)
                                                                    : 1;
}

/// Within a slice its shadow stands still in the world. That need smear it no more than it truly moves on the screen.
int timesOfOthers(const Instance& instance, const std::vector<Journey>& journeys) {
  const Shot& shot = instance.shot();
  if (!(instance.pixelsAcross(instance.box()) > kSmallestFollowed)) return 1;
  const float streak = lengthOf(streakAt(shot, instance.toWorld()(instance.box().center())));
  return typicalTimes(journeys, kMostMoments, [&](const Journey& journey) {
    const float times = std::min(journey.inWorld, streak) / std::max(2 * journey.onScreen, kFollowedSmear);
    // Only one row's exposure smears, but slices cut the whole scan.
    return times * shot.projection.scan().exposure > 1 ? times : 1;
  });
}

}  // namespace

ShadingTimes shadingTimesFor(const Instance& instance, const MaterialTraits& traits) {
  const Shot& shot = instance.shot();
  if (shot.settings.shading != RenderSettings::Shading::kVertex) return {};
  ShadingTimes times;
  if (!instance.placings().empty()) {
    const std::vector<Journey> journeys = journeysOf(instance);
    times.own = typicalTimes(journeys, kMostShadingTimes, [&](const Journey& journey) {
      // What the camera follows is not smeared, so one light that is averaged over the shutter suits it. That does not
      // hold for a lamp that travels with it.
      const float travel = shot.lampsMove ? journey.inWorld : std::min(journey.inWorld, journey.onScreen);
      const float forTurning = std::min(journey.turn / traits.turnTolerance, journey.inWorld / kLeastRimTravel);
      return std::max(forTurning, traits.dependsOnPlace && travel > kTravelAtOnce ? travel / kTravelPerShading : 0);
    });
    if (shot.camera.pose.moves()) times.ofOthers = timesOfOthers(instance, journeys);
  }
  times.inPlace = times.own == 1 && times.ofOthers == 1 && traits.isTraced && instance.topology().mesh().isPolygons();
  if (times.inPlace && traits.showsOthers && shot.camera.pose.moves()) times.own = timesForParallax(instance);
  return times;
}

}  // namespace olema
