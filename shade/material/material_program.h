// A material's values, compiled: what the surface is like, whatever lights it.
#pragma once

#include <memory>
#include <optional>

#include "shade/expression/program.h"
#include "shade/expression/shading_context.h"
#include "shade/material/appearance.h"

namespace olema {

/// Immutable, so threads share it.
class MaterialProgram {
 public:
  static constexpr int kParameterCount = 32;

  /// Where the parameters that vary are kept.
  struct Columns {
    std::array<Column, kParameterCount> parameters;
    Column3 normal, coatNormal;
  };

  /// Throws InputError for a mistake in an expression, or a picture that is missing or broken.
  MaterialProgram(const Material& material, const ShadingContext& context);

  /// Null if the material leaves the surface where it is.
  [[nodiscard]] const Displacement* displacement() const { return displacement_.get(); }
  [[nodiscard]] Variation variation() const { return variation_; }
  [[nodiscard]] const MaterialLayers& layers() const { return constants_.layers; }
  /// Whether it is pure Lambert.
  [[nodiscard]] bool isMatte() const { return matte_; }
  /// Whether it is matte and black, so that no light changes it.
  [[nodiscard]] bool reflectsNothing() const { return black_; }

  /// Whether it may give off light.
  [[nodiscard]] bool emits() const { return emits_; }
  /// Whether some of it may be smooth enough to mirror even the lights that never bounce.
  [[nodiscard]] bool mayMirror(float belowRoughness) const;
  /// Whether some of it may be thin glass that is clear enough to be drawn as transparency.
  [[nodiscard]] bool mayBeClearPane() const;
  /// Null unless every parameter is constant. The normal may still vary.
  [[nodiscard]] const Appearance* uniformAppearance() const { return program_.outputs.empty() ? &constants_ : nullptr; }

  /// What `evaluate` reads.
  [[nodiscard]] SurfaceInputs inputs() const { return inputs_; }
  /// The result points into `columns`.
  [[nodiscard]] Appearance evaluate(const SurfacePoints& points, Columns& columns) const;
  /// The same without the normal maps, which reads only `parameterInputs`.
  [[nodiscard]] Appearance evaluateParameters(const SurfacePoints& points, Columns& columns) const;
  [[nodiscard]] SurfaceInputs parameterInputs() const { return columnsOf(program_.inputs); }

  /// From 0 to 1, if it is the same everywhere.
  [[nodiscard]] std::optional<float> uniformOpacity() const { return uniformOpacity_; }
  /// Opacity alone. It may lie outside 0 to 1.
  [[nodiscard]] SurfaceInputs opacityInputs() const { return columnsOf(opacity_.inputs); }
  void evaluateOpacity(const SurfacePoints& points, Column& opacity) const;

  /// All that a shadow needs of glass: the colour that it passes head on, and then its absorption.
  using GlassColumns = std::array<Column, 6>;
  [[nodiscard]] SurfaceInputs glassInputs() const { return columnsOf(glass_.inputs); }
  [[nodiscard]] bool hasUniformGlass() const { return glass_.inputs.empty(); }
  void evaluateGlass(const SurfacePoints& points, GlassColumns& glass) const;

 private:
  void compile(const Material& material, const ShadingContext& context);

  std::unique_ptr<const Displacement> displacement_;
  Appearance constants_;
  Program program_, opacity_, glass_;
  Program normal_, coatNormal_;  ///< Without outputs if the normal is the surface's own.
  SurfaceInputs inputs_;
  std::vector<std::pair<size_t, size_t>> outputs_;  ///< Each parameter that varies, and its output.
  std::optional<float> uniformOpacity_;
  Variation variation_ = Variation::kNone;
  bool matte_, black_, emits_, hasUniformRoughness_;
};

}  // namespace olema
