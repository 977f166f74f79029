// The light that a surface reflects: glTF's metallic-roughness model under a frame's lights.
#pragma once

#include <optional>

#include "shade/light/incident_light.h"
#include "shade/light/light_rig.h"
#include "shade/material/appearance.h"

namespace olema {

/// From the cheapest to the most general. Each gives what the next would, to rounding, on the surfaces that it is for.
enum class LightingModel {
  kUniformMatte,  ///< Opaque Lambert with constant parameters, under unblocked distant and ambient lights. Reads only
                  ///< normals.
  kMatte,         ///< Lambert. Reads normals unless all light is ambient, and positions for local lights.
  kGlossy,        ///< Reads normals and positions.
  kLayered,       ///< The same, with the layers of glTF's extensions.
};

/// The light that one of a material's lobes returns of the lamps, or of all else, or of both.
struct LightPart {
  [[nodiscard]] LightPart underEvenLight() const { return {lobe, ofLamps, ofSurroundings, true}; }

  Lobe lobe;
  bool ofLamps = true, ofSurroundings = true;
  bool isEven = false;  ///< As if those were white all round, which gives the albedo.
};

/// The light that reaches a batch of points.
struct Illumination {
  const LightRig& lights;
  const IncidentSides* traced = nullptr;  ///< Without it, nothing is blocked, bounced or mirrored.
  const Column3* eyes = nullptr;          ///< Where each point is seen from, if not from the origin.
  bool isPane = false;      ///< The grey part of what clear glass passes is left to transparency, and lowers alpha.
  Interval exposure{0, 1};  ///< The fractions of the shutter that moving lamps are averaged over.
  std::optional<LightPart> only = std::nullopt;
};

/// As Shader::shade.
void illuminate(LightingModel model, const Appearance& appearance, const Illumination& illumination,
                const SurfacePoints& points, Rgba* front, Rgba* back);

}  // namespace olema
