// What rays have found out about the light at a batch of points.
#pragma once

#include <array>

#include "core/surface_points.h"
#include "shade/light/lamp.h"

namespace olema {

/// On one side of the surface.
struct IncidentLight {
  [[nodiscard]] Vec3f visibilityAt(int channel, int point) const {
    return {visibility[0][channel][point], visibility[int(isTinted)][channel][point],
            visibility[2 * int(isTinted)][channel][point]};
  }
  void setVisibility(int channel, int point, const Vec3f& value) {
    for (int i = 0; i < (isTinted ? 3 : 1); ++i) visibility[i][channel][point] = value[i];
  }

  /// `from` is tinted if this is.
  void copyPoint(const IncidentLight& from, int point, int channels) {
    setPoint(diffuse, point, pointOf(from.diffuse, point));
    setPoint(reflection, point, pointOf(from.reflection, point));
    openness[point] = from.openness[point];
    reflectionOpenness[point] = from.reflectionOpenness[point];
    for (int channel = 0; channel < channels; ++channel) {
      setVisibility(channel, point, from.visibilityAt(channel, point));
    }
  }

  /// What a white Lambert surface returns of the shadowed skies, of emission and of all that has bounced.
  Column3 diffuse;
  Column openness;  ///< The cosine-weighted fraction of directions in which nothing lies: ambient occlusion.
  /// The radiance of other surfaces, averaged over the specular lobe.
  Column3 reflection;
  Column reflectionOpenness;  ///< The fraction of the sky's reflection that those leave.
  /// Of each shadow channel's lamps, in red, green and blue. The first serves for all unless glass may tint them.
  std::array<std::array<Column, kMaxShadowChannels>, 3> visibility;
  bool isTinted = false;
};

/// The light of a layer that rays are traced for alone, as `reflection` and `reflectionOpenness` are of the base.
struct LayerRadiance {
  Column3 surfaces;
  Column openness;
};

struct IncidentSides {
  IncidentLight& operator[](int side) { return sides[side]; }
  const IncidentLight& operator[](int side) const { return sides[side]; }

  std::array<IncidentLight, 2> sides;  ///< The front's, and the back's.
  /// On the eye's side, and only for a material that has the layer. What is behind glass includes the sky.
  LayerRadiance coat, behindGlass;
  std::array<bool, kMaxPoints> isUnmatched;  ///< Whether no record stood for the point.
};

/// Surfaces up to the first roughness mirror all lights, even those that never bounce. That fades out by the second.
constexpr float kMirrorRoughness = 0.2F, kGlossRoughness = 0.35F;

}  // namespace olema
