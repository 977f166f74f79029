#include "shade/light/light_rig.h"
#include <bit>
#include <utility>

#include "shade/expression/program.h"
#include "shade/trace/sampling.h"

namespace olema {
namespace {

/// The beam fades between two cosines, those of the cone's edge and of the angle where the blend starts.
void aimBeam(const Light& spot, Lamp& light) {
  constexpr double kSharpestEdge = 1e-6;
  const double halfAngle = radians(spot.cone / 2);
  const double outer = std::cos(halfAngle), inner = std::cos(halfAngle * (1 - spot.blend));
  const double steepness = 1 / std::max(inner - outer, kSharpestEdge);
  light.beamAxis = Vec3f(-spot.direction * steepness);
  light.beamOffset = float(-outer * steepness);
  light.fadesAsSquare = spot.fadesAsSquare;
}

Lamp lampOf(const Light& light, const Vec3f& power, const Vec3d& eye) {
  const int channel = light.shadows ? 0 : Lamp::kNoChannel;
  if (light.type == Light::Type::kDistant) {
    return {Lamp::Kind::kDistant, power, Vec3f(-light.direction), float(radians(light.angle / 2)), channel};
  }
  Lamp lamp{Lamp::Kind::kLocal, power, Vec3f(light.position - eye), light.radius, channel};
  if (light.range > 0) lamp.perRangeSquared = 1 / std::max(light.range * light.range, 1e-20F);
  if (light.type == Light::Type::kSpot) aimBeam(light, lamp);
  if (light.type != Light::Type::kArea) return lamp;
  lamp.kind = Lamp::Kind::kArea;
  lamp.radius = float(std::sqrt(light.sides[0].length() * light.sides[1].length() / std::numbers::pi));
  lamp.beamAxis = Vec3f(-light.direction);
  lamp.sides = {Vec3f(light.sides[0]), Vec3f(light.sides[1])};
  return lamp;
}

/// A lamp at a few places along the light's path, which the eye sees about this many radians apart.
std::vector<Lamp> pathOf(Light light, const Vec3f& power, const Vec3d& eye) {
  constexpr double kSpacing = 0.01;
  const bool isDistant = light.type == Light::Type::kDistant;
  const std::vector<Light::Place> places = std::exchange(light.path, {});
  double travel = 0, turn = 0;
  for (size_t i = 1; i < places.size(); ++i) {
    const Light::Place &from = places[i - 1], &to = places[i];
    if (!isDistant) travel += (to.position - from.position).length();
    if (light.type != Light::Type::kPoint) turn += (to.direction - from.direction).length();
    if (light.type == Light::Type::kArea) {
      travel += (to.sides[0] + to.sides[1] - from.sides[0] - from.sides[1]).length();
    }
  }
  const double angle = std::max(turn, travel / ((light.position - eye).length() + 1e-30));
  if (!(angle > kSpacing)) return {};

  const size_t count = std::bit_ceil(size_t(std::ceil(std::min(angle / kSpacing, Light::kPathSteps / 2.0))));
  std::vector<Lamp> path;
  for (size_t i = 0; i < count; ++i) {
    const Light::Place& place = places[(2 * i + 1) * (Light::kPathSteps / 2) / count];
    light.position = place.position;
    light.direction = place.direction;
    light.sides = place.sides;
    Lamp& lamp = path.emplace_back(lampOf(light, power, eye));
    const auto halfStep = float((isDistant ? turn : travel) / double(2 * count));
    if (lamp.kind != Lamp::Kind::kArea) {
      lamp.radius = std::max(lamp.radius, isDistant ? std::min(halfStep, 0.5F) : halfStep);
    }
  }
  return path;
}

void addSky(const Light& light, const Vec3f& power, EnvironmentCache& environments, LightRig& rig) {
  const double angle = radians(light.rotation);
  const LightRig::Sky& sky = rig.skies.emplace_back(
      LightRig::Sky{environments.environmentOf(light.picture), power, std::fmod(light.rotation / 360, 1.0F),
                    float(std::cos(angle)), float(std::sin(angle)), light.visible, light.shadows});
  for (const Environment::Sun& sun : sky.environment->suns) {
    rig.lamps.push_back({Lamp::Kind::kDistant, sun.power * power, sky.toWorld(sun.toLight), sun.halfAngle,
                         light.shadows ? 0 : Lamp::kNoChannel});
  }
}

/// Each lamp joins the channel whose nearest lamp is farthest from it. Then one lamp mostly outshines the rest of its
/// channel at any point, and keeps a shadow of its own there.
void assignChannels(LightRig& rig) {
  constexpr size_t kCompared = 64;  // Of a channel's latest lamps, which keeps this linear.
  for (int index = 0; index < int(rig.lamps.size()); ++index) {
    Lamp& lamp = rig.lamps[index];
    if (!lamp.isShadowed()) continue;
    const auto room = [&](const std::vector<int>& channel) {
      float least = std::numeric_limits<float>::max();
      for (const int other : std::span(channel).last(std::min(channel.size(), kCompared))) {
        const Lamp& rival = rig.lamps[other];
        // A sun shines everywhere, so it goes with the faintest other suns, and no near lamp joins it if it can help
        // it.
        const bool anyDistant = rival.kind == Lamp::Kind::kDistant || lamp.kind == Lamp::Kind::kDistant;
        least = anyDistant ? std::min(least, 0.0F) - brightness(rival.power)
                           : std::min(least, (rival.position - lamp.position).length2());
      }
      return least;
    };
    if (rig.channels.size() < kMaxShadowChannels) rig.channels.emplace_back();
    const auto chosen =
        rig.channels.back().empty() ? rig.channels.end() - 1 : std::ranges::max_element(rig.channels, {}, room);
    chosen->push_back(index);
    lamp.channel = int(chosen - rig.channels.begin());
  }
}

}  // namespace

LightRig::LightRig(const std::vector<Light>& lights, const Vec3d& eye, EnvironmentCache& environments,
                   const std::optional<Vec3f>& forward)
    : parallelView(forward) {
  for (const Light& light : lights) {
    const Vec3f power(finiteResult(light.power.x), finiteResult(light.power.y), finiteResult(light.power.z));
    if (power == Vec3f(0)) continue;
    if (light.type == Light::Type::kAmbient) {
      ambient += power;
    } else if (light.type == Light::Type::kEnvironment) {
      addSky(light, power, environments, *this);
    } else {
      lamps.emplace_back(lampOf(light, power, eye)).path = pathOf(light, power, eye);
    }
  }
  assignChannels(*this);
}

bool LightRig::hasNearLamps() const {
  return std::ranges::any_of(lamps, [](const Lamp& lamp) { return lamp.kind != Lamp::Kind::kDistant; });
}

bool LightRig::moves() const { return std::ranges::any_of(lamps, &Lamp::moves); }

bool LightRig::hasShadows() const { return !channels.empty() || std::ranges::any_of(skies, &Sky::shadowed); }

Vec3f LightRig::unshadowedLight(const Vec3f& point, const Vec3f& normal) const {
  Vec3f sum = ambient;
  for (const Lamp& lamp : lamps) {
    if (!lamp.isShadowed()) sum += lamp.power * (lamp.reach(point, normal) / kPi);
  }
  for (const Sky& sky : skies) {
    if (!sky.shadowed) sum += sky.environment->irradiance.towards(sky.toPicture(normal)) * sky.power;
  }
  return sum;
}

}  // namespace olema
