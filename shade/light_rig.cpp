// Prepares a frame's lights for the kernels.
#include "shade/lighting.h"
#include "shade/program.h"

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

}  // namespace

LightRig::LightRig(const std::vector<Light>& lights, const Vec3d& eye) {
  for (const Light& light : lights) {
    const Vec3f power(finiteResult(light.power.x), finiteResult(light.power.y), finiteResult(light.power.z));
    if (power == Vec3f(0)) continue;
    if (light.type == Light::Type::kAmbient) {
      ambient += power;
    } else if (light.type == Light::Type::kDistant) {
      distant.push_back({Vec3f(-light.direction), power});
    } else {
      local.push_back({Vec3f(light.position - eye), power});
      if (light.type == Light::Type::kSpot) aimBeam(light, local.back());
    }
  }
}

}  // namespace olema
