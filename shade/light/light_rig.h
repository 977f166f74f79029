// A frame's lights in the form that the kernels read, and in the space of SurfacePoints::position.
#pragma once

#include <optional>
#include <vector>

#include "core/scene/material.h"
#include "shade/light/environment.h"
#include "shade/light/lamp.h"

namespace olema {

/// Immutable, so all of a frame's shaders share it.
struct LightRig {
  /// An environment, whose suns are among the lamps.
  struct Sky {
    /// Turn a direction from the world's axes to the picture's, and back.
    [[nodiscard]] Vec3f toPicture(const Vec3f& v) const {
      return {v.x * cosine - v.z * sine, v.y, v.x * sine + v.z * cosine};
    }
    [[nodiscard]] Vec3f toWorld(const Vec3f& v) const {
      return {v.x * cosine + v.z * sine, v.y, v.z * cosine - v.x * sine};
    }

    std::shared_ptr<const Environment> environment;
    Vec3f power;
    float turns;  ///< About +Y.
    float cosine, sine;
    bool visible, shadowed;
  };

  LightRig() = default;
  LightRig(const std::vector<Light>& lights, const Vec3d& eye, EnvironmentCache& environments,
           const std::optional<Vec3f>& forward = std::nullopt);

  [[nodiscard]] bool onlyAmbient() const { return lamps.empty() && skies.empty(); }
  [[nodiscard]] bool hasNearLamps() const;
  [[nodiscard]] bool moves() const;
  [[nodiscard]] bool hasShadows() const;
  /// Whether shadow rays from one point may differ.
  [[nodiscard]] bool isSoft(int channel) const {
    return channels[channel].size() > 1 || lamps[channels[channel][0]].isSoft();
  }
  /// What a white Lambert surface returns of the lights that are never blocked.
  [[nodiscard]] Vec3f unshadowedLight(const Vec3f& point, const Vec3f& normal) const;

  std::vector<Lamp> lamps;
  /// The indices of the lamps in each shadow channel. Lamps that share one are far apart.
  std::vector<std::vector<int>> channels;
  std::vector<Sky> skies;
  Vec3f ambient{0};
  std::optional<Vec3f> parallelView;  ///< The way that an orthographic camera looks at everything.
};

}  // namespace olema
