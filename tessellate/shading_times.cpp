#include "tessellate/shading_times.h"

#include <algorithm>
#include <bit>

#include "tessellate/journeys.h"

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
/// And what a mirror shows, or the edge of a beam, this far.
constexpr float kMirrorSmear = 4;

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
  return shot.placeOnScreen(Vec3f(place * shot.worldToRaster(shot.camera.timeAt(time))));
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
  for (const Vec3f& inObject : placesInView(instance)) {
    const Vec3f place = instance.toWorld()(inObject);
    // With no perspective, only a turn of the camera parts the two.
    const Vec3f deeper(shot.camera.forward() *
                       (shot.projection.setBack() / shot.projection.focal() * float(shot.projection.centre().y)));
    const Vec3f behind = shot.camera.isOrthographic() ? place + deeper : place * 1000;
    most = std::max(most, lengthOf(streakAt(shot, place) - streakAt(shot, behind)));
  }
  return most * shot.projection.scan().exposure > kTravelAtOnce / 2 ? powerOfTwoFor(most / kMirrorSmear, kMostMoments)
                                                                    : 1;
}

/// How far the middle of a spot's beam moves on the screen, where it has come as far as `fromEye` is.
float beamStreakAt(const Shot& shot, const Light& spot, const Vec3f& fromEye) {
  const double reach = (Vec3d(fromEye) + shot.camera.eye() - spot.position).length();
  const auto middleOf = [&](const Light::Place& place) { return place.position + place.direction * reach; };
  return lengthOf(seenAt(shot, middleOf(spot.path.back()), 1) - seenAt(shot, middleOf(spot.path.front()), 0));
}

/// The pool of a spot that goes with the camera, as a torch's does, stays sharp on the screen while the surface blurs.
int timesForBeams(const Instance& instance) {
  const Shot& shot = instance.shot();
  const auto isMovingSpot = [](const Light& light) { return light.type == Light::Type::kSpot && !light.path.empty(); };
  if (std::ranges::none_of(shot.lights, isMovingSpot)) return 1;
  float most = 0;
  for (const Vec3f& inObject : placesInView(instance)) {
    const Vec3f place = instance.toWorld()(inObject);
    const float streak = lengthOf(streakAt(shot, place));
    if (streak < kTravelAtOnce / 2) continue;
    for (const Light& light : shot.lights) {
      if (!isMovingSpot(light)) continue;
      most = std::max(most, streak / std::max(2 * beamStreakAt(shot, light, place), kMirrorSmear));
    }
  }
  return powerOfTwoFor(most, kMostMoments);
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
  if (times.own > 1 || times.ofOthers > 1) return times;
  const int forBeams = shot.lampsMove && shot.camera.pose.moves() ? timesForBeams(instance) : 1;
  times.inPlace = forBeams > 1 || (traits.isTraced && instance.topology().mesh().isPolygons());
  if (!times.inPlace) return times;
  times.own = std::max(forBeams, traits.showsOthers && shot.camera.pose.moves() ? timesForParallax(instance) : 1);
  return times;
}

}  // namespace olema
