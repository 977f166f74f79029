// What rays have found out about the light at a batch of points.
#pragma once

#include "core/surface_points.h"
#include "shade/light/lamp.h"

namespace olema {

/// On one side of the surface.
struct IncidentLight {
  /// What a white Lambert surface returns of the shadowed skies, of emission and of all that has bounced.
  Column3 diffuse;
  Column openness;  ///< The cosine-weighted fraction of directions in which nothing lies: ambient occlusion.
  /// The radiance of other surfaces, averaged over the specular lobe.
  Column3 reflection;
  Column reflectionOpenness;  ///< The fraction of the sky's reflection that those leave.
  std::array<Column, kMaxShadowChannels> visibility;
};

/// The front's, and the back's.
using IncidentSides = std::array<IncidentLight, 2>;

/// Surfaces up to the first roughness mirror all lights, even those that never bounce. That fades out by the second.
constexpr float kMirrorRoughness = 0.2F, kGlossRoughness = 0.35F;

}  // namespace olema
