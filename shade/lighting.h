// The light that a surface reflects: glTF's metallic-roughness model under a frame's lights.
#pragma once

#include <array>
#include <vector>

#include "core/material.h"
#include "shade/appearance.h"

namespace olema {

/// A frame's lights in the form that the kernels read, and in the space of SurfacePoints::position.
struct LightRig {
  struct Distant {
    Vec3f toLight, power;
  };

  /// A point or a spot. Its beam is `smoothstep(beamOffset + dot(beamAxis, direction to the light))`.
  struct Local {
    Vec3f position, power;
    Vec3f beamAxis{0};
    float beamOffset = 1;
  };

  LightRig(const std::vector<Light>& lights, const Vec3d& eye);

  [[nodiscard]] bool onlyAmbient() const { return distant.empty() && local.empty(); }

  std::vector<Distant> distant;
  std::vector<Local> local;
  Vec3f ambient{0};
};

/// From the cheapest to the most general. Each gives what the next would, to rounding, on the surfaces that it is for.
enum class LightingModel {
  kUniformMatte,  ///< Lambert with constant parameters and no local lights. Reads only normals, for distant lights.
  kMatte,         ///< Lambert. Reads normals unless all light is ambient, and positions for local lights.
  kGlossy,        ///< Reads normals and positions.
};

/// As Shader::shade.
void illuminate(LightingModel model, const Appearance& appearance, const LightRig& lights, const SurfacePoints& points,
                Rgba* front, Rgba* back);

}  // namespace olema
