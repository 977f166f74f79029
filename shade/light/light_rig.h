// A frame's lights in the form that the kernels read, and in the space of SurfacePoints::position.
#pragma once

#include <vector>

#include "core/scene/material.h"
#include "core/shadow_map.h"
#include "shade/light/environment.h"

namespace olema {

/// Immutable, so all of a frame's shaders share it.
struct LightRig {
  static constexpr int kNoShadow = -1;

  struct Distant {
    Vec3f toLight, power;
    int shadow = kNoShadow;  ///< An index into `shadows`.
    float halfAngle = 0;
  };

  /// A point or a spot. Its beam is `smoothstep(beamOffset + dot(beamAxis, direction to the light))`.
  struct Local {
    Vec3f position, power;
    int shadow = kNoShadow;
    float radius = 0;
    Vec3f beamAxis{0};
    float beamOffset = 1;
  };

  /// An environment, whose suns are among the distant lights.
  struct Sky {
    std::shared_ptr<const Environment> environment;
    Vec3f power;
    float turns;  ///< About +Y.
    bool visible;
    std::vector<Distant> glows;  ///< They give no light: what their shadows stop is taken from the sky's.
  };

  LightRig() = default;
  LightRig(const std::vector<Light>& lights, const Vec3d& eye, EnvironmentCache& environments);

  [[nodiscard]] bool onlyAmbient() const { return distant.empty() && local.empty() && skies.empty(); }

  std::vector<Distant> distant;
  std::vector<Local> local;
  std::vector<Sky> skies;
  Vec3f ambient{0};
  std::vector<ShadowView> shadows;
};

}  // namespace olema
