// A material under a frame's lights, compiled once and run over batches of points.
#pragma once

#include <memory>

#include "shade/light/lighting.h"
#include "shade/material/material_program.h"

namespace olema {

/// Immutable, so threads share it.
class Shader {
 public:
  /// Throws InputError for a mistake in an expression.
  Shader(const Material& material, const ShadingContext& context, std::shared_ptr<const LightRig> lights)
      : Shader(MaterialProgram(material, context), std::move(lights), false) {}
  /// If `traced`, rays will bring it light, unless it reflects none.
  Shader(MaterialProgram material, std::shared_ptr<const LightRig> lights, bool traced);

  [[nodiscard]] const MaterialProgram& material() const { return material_; }

  /// What `shade` reads.
  [[nodiscard]] SurfaceInputs inputs() const;
  [[nodiscard]] bool isTraced() const { return traced_; }
  /// Whether it is thin, clear glass that the camera sees through by transparency, as far as that is grey.
  [[nodiscard]] bool isPane() const { return isPane_; }
  /// Whether `shade` always gives an alpha of 1.
  [[nodiscard]] bool isOpaque() const { return material_.uniformOpacity() == 1 && !isPane_; }
  /// Whether other surfaces may show sharply in it, or through it.
  [[nodiscard]] bool showsOthers() const {
    return traced_ && (material_.mayMirror(kMirrorRoughness) || material_.layers().coat);
  }
  /// Whether colour can change at once, through highlights or patterns.
  [[nodiscard]] bool hasFineDetail() const;
  /// Whether it can change faster than the normal does through textures or shadows, which are filtered.
  [[nodiscard]] bool hasFilteredDetail() const { return traced_ || material_.variation() != Variation::kNone; }

  /// How far the surface may turn, in radians, before its light has changed much.
  [[nodiscard]] float turnTolerance() const;
  /// Whether its light changes as it travels, through shadows or past lamps.
  [[nodiscard]] bool dependsOnPlace() const { return traced_ || lights_->hasNearLamps(); }

  /// The light that each side of the surface sends to the eye, premultiplied by opacity: finite, and a function of that
  /// point alone. Writes whole vectors, so up to kMaxLanes - 1 colours past the last point. `back` may be null. Without
  /// `eyes`, all points are seen from the origin. Nothing is blocked, bounced or mirrored.
  void shade(const SurfacePoints& points, Rgba* front, Rgba* back, const Column3* eyes = nullptr) const;
  /// The same for a material that has been evaluated, with what rays have found, over a part of the shutter. It may be
  /// asked for `only` a part of its light.
  void shade(const SurfacePoints& points, const Appearance& appearance, const IncidentSides& traced, Rgba* front,
             Rgba* back, const Column3* eyes, Interval exposure = {0, 1},
             std::optional<LightPart> only = std::nullopt) const;
  /// The same for the hits of rays, to which no surface is a pane.
  void shadeHits(const SurfacePoints& points, const Appearance& appearance, const IncidentSides& traced, Rgba* front,
                 Rgba* back, const Column3& eyes) const;

 private:
  MaterialProgram material_;
  std::shared_ptr<const LightRig> lights_;
  bool traced_, isPane_;
  LightingModel model_;
};

}  // namespace olema
