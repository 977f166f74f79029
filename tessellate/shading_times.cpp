#include "tessellate/shading_times.h"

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
/// As many as light is traced at.
constexpr int kMostStillTimes = 16;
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

std::vector<Journey> journeysOf(const Instance& instance) {
  std::vector<Journey> journeys;
  if (!instance.deforms()) {
    const Box3f& box = instance.surface().box(0);
    for (int side = 0; side < 6; ++side) {
      Vec3f normal(0);
      normal[side / 2] = side % 2 == 0 ? 1 : -1;
      journeys.push_back(
          follow(instance, [&](size_t /*key*/) { return std::pair(box.center() + box.size() * normal / 2, normal); }));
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

/// A few slivers of a deforming mesh may flip about, so the very most does not count.
template <class TimesFor>
int typicalTimes(const std::vector<Journey>& journeys, int most, TimesFor timesFor) {
  std::vector<float> wanted;
  for (const Journey& journey : journeys) {
    const float times = timesFor(journey);
    wanted.push_back(times > 1 ? std::min(times, float(most)) : 1);
  }
  const auto typical = wanted.begin() + std::ssize(wanted) * 19 / 20;
  std::ranges::nth_element(wanted, typical);
  return int(std::bit_ceil(unsigned(std::ceil(*typical))));
}

/// How far the camera's motion smears what stands still beside the instance, in pixels.
float streakBeside(const Instance& instance) {
  const Shot& shot = instance.shot();
  const Vec3d place = Vec3d(instance.toWorld()(instance.box().center())) + shot.camera.eye();
  const auto seenAt = [&](double time) {
    const Vec3f raster(place * shot.worldToRaster(shot.camera.timeAt(time)));
    return Vec3f(raster.x, raster.y, 0) / (shot.distanceOf(raster) * kSubpixels);
  };
  return lengthOf(seenAt(1) - seenAt(0)) * shot.projection.scan().exposure;
}

}  // namespace

ShadingTimes shadingTimesFor(const Instance& instance, const MaterialTraits& traits) {
  const Shot& shot = instance.shot();
  if (shot.settings.shading != RenderSettings::Shading::kVertex) return {};
  const bool isSurface = instance.topology().mesh().isPolygons();
  if (instance.placings().empty()) return {traits.dependsOnPlace && isSurface ? shot.stillShadingTimes : 1};

  const std::vector<Journey> journeys = journeysOf(instance);
  const int own = typicalTimes(journeys, kMostShadingTimes, [&](const Journey& journey) {
    // What the camera follows is not smeared, so one light that is averaged over the shutter suits it. That does not
    // hold for a lamp that travels with it.
    const float travel = shot.lampsMove ? journey.inWorld : std::min(journey.inWorld, journey.onScreen);
    const float forTurning = std::min(journey.turn / traits.turnTolerance, journey.inWorld / kLeastRimTravel);
    return std::max(forTurning, traits.dependsOnPlace && travel > kTravelAtOnce ? travel / kTravelPerShading : 0);
  });
  if (!shot.camera.pose.moves() || !(instance.pixelsAcross(instance.box()) > kSmallestFollowed)) return {own};

  // Within a slice the shadow stands still in the world. That need smear it no more than it truly moves on the screen.
  const float streak = streakBeside(instance);
  return {own, typicalTimes(journeys, kMostStillTimes, [&](const Journey& journey) {
            return std::min(journey.inWorld, streak) / std::max(2 * journey.onScreen, kFollowedSmear);
          })};
}

}  // namespace olema
