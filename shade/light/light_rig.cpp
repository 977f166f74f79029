#include "shade/light/light_rig.h"

#include "shade/expression/program.h"

namespace olema {
namespace {

/// The beam fades between two cosines, those of the cone's edge and of the angle where the blend starts.
void aimBeam(const Light& spot, LightRig::Local& light) {
  constexpr double kSharpestEdge = 1e-6;
  const double halfAngle = radians(spot.cone / 2);
  const double outer = std::cos(halfAngle), inner = std::cos(halfAngle * (1 - spot.blend));
  const double steepness = 1 / std::max(inner - outer, kSharpestEdge);
  light.beamAxis = Vec3f(-spot.direction * steepness);
  light.beamOffset = float(-outer * steepness);
}

/// Returns the shadow's index.
int addShadow(const Light& light, const ShadowView& view, LightRig& rig) {
  if (!light.shadows) return LightRig::kNoShadow;
  rig.shadows.push_back(view);
  return int(rig.shadows.size()) - 1;
}

void addLocal(const Light& light, const Vec3f& power, const Vec3d& eye, LightRig& rig) {
  const bool isSpot = light.type == Light::Type::kSpot;
  ShadowView view = ShadowView::local(light.position - eye, isSpot ? light.direction : Light().direction, light.radius);
  if (isSpot) view.leastCosine = float(std::cos(radians(light.cone / 2)));
  rig.local.push_back({Vec3f(view.position), power, addShadow(light, view, rig), light.radius});
  if (isSpot) aimBeam(light, rig.local.back());
}

void addSky(const Light& light, const Vec3f& power, const Vec3d& eye, EnvironmentCache& environments, LightRig& rig) {
  constexpr float kGlowCoarseness = 3;  // Their shadows are wide everywhere but at a contact.
  const Mat4d turn = Mat4d().setAxisAngle(Vec3d(0, 1, 0), radians(light.rotation));
  const auto place = [&](const Environment::Source& source, float coarseness) {
    const Vec3d toLight = (Vec3d(source.toLight) * turn).normalized();
    ShadowView view = ShadowView::distant(-toLight, source.halfAngle, eye);
    view.coarseness = coarseness;
    return LightRig::Distant{Vec3f(toLight), source.power * power, addShadow(light, view, rig), source.halfAngle};
  };
  LightRig::Sky sky{
      environments.environmentOf(light.picture), power, std::fmod(light.rotation / 360, 1.0F), light.visible, {}};
  for (const Environment::Source& sun : sky.environment->suns) rig.distant.push_back(place(sun, 1));
  for (const Environment::Source& glow : sky.environment->glows) {
    if (light.shadows) sky.glows.push_back(place(glow, kGlowCoarseness));
  }
  rig.skies.push_back(std::move(sky));
}

}  // namespace

LightRig::LightRig(const std::vector<Light>& lights, const Vec3d& eye, EnvironmentCache& environments) {
  for (const Light& light : lights) {
    const Vec3f power(finiteResult(light.power.x), finiteResult(light.power.y), finiteResult(light.power.z));
    if (power == Vec3f(0)) continue;
    const double halfAngle = radians(light.angle / 2);
    switch (light.type) {
      case Light::Type::kAmbient: ambient += power; break;
      case Light::Type::kEnvironment: addSky(light, power, eye, environments, *this); break;
      case Light::Type::kPoint:
      case Light::Type::kSpot: addLocal(light, power, eye, *this); break;
      case Light::Type::kDistant:
        distant.push_back({Vec3f(-light.direction), power,
                           addShadow(light, ShadowView::distant(light.direction, halfAngle, eye), *this),
                           float(halfAngle)});
    }
  }
}

}  // namespace olema
