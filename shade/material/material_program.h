// A material's values, compiled: what the surface is like, whatever lights it.
#pragma once

#include <memory>
#include <optional>

#include "shade/expression/filtered_program.h"
#include "shade/expression/program.h"
#include "shade/expression/shading_context.h"
#include "shade/material/appearance.h"

namespace olema {

/// Immutable, so threads share it.
class MaterialProgram {
 public:
  static constexpr int kParameterCount = FilteredProgram::kMostOutputs;

  /// Where the parameters that vary are kept.
  struct Columns {
    struct Normals {
      Column3 direction;
      Column variance;
      std::array<Column3, 2> steps;
    };

    std::array<Column, kParameterCount> parameters;
    Normals base, coat;
  };

  /// Throws InputError for a mistake in an expression, or a picture that is missing or broken.
  MaterialProgram(const Material& material, const ShadingContext& context);

  /// Null if the material leaves the surface where it is.
  [[nodiscard]] const Displacement* displacement() const { return displacement_.get(); }
  [[nodiscard]] Variation variation() const { return variation_; }
  [[nodiscard]] const MaterialLayers& layers() const { return constants_.layers; }
  [[nodiscard]] bool hasNormalMap() const { return !normal_.outputs.empty() || !coatNormal_.outputs.empty(); }
  /// Whether it is pure Lambert.
  [[nodiscard]] bool isMatte() const { return matte_; }
  /// Whether it is matte and black, so that no light changes it.
  [[nodiscard]] bool reflectsNothing() const { return black_; }

  /// Whether it may give off light.
  [[nodiscard]] bool emits() const { return emits_; }
  /// In any channel. Endless if it varies.
  [[nodiscard]] float mostEmission() const { return mostEmission_; }
  /// Whether some of it may be smooth enough to mirror even the lights that never bounce.
  [[nodiscard]] bool mayMirror(float belowRoughness) const;
  /// Of any layer, as far as that is known without running it.
  [[nodiscard]] float leastRoughness() const {
    return layers().coat ? 0 : hasUniformRoughness_ ? constants_.roughness.constant : 0.3F;
  }
  /// Whether its appearance refers to the normal's steps, to filter highlights by.
  [[nodiscard]] bool hasSharpHighlights() const { return hasSharpHighlights_; }
  /// Whether some of it may be thin glass that is clear enough to be drawn as transparency.
  [[nodiscard]] bool mayBeClearPane() const;
  /// Null unless every parameter is constant. The normal may still vary.
  [[nodiscard]] const Appearance* uniformAppearance() const { return outputs_.empty() ? &constants_ : nullptr; }

  /// What `evaluate` reads.
  [[nodiscard]] SurfaceInputs inputs() const { return inputs_; }
  /// The result points into `columns`.
  [[nodiscard]] Appearance evaluate(const SurfacePoints& points, Columns& columns) const;
  /// The same for the points that `columns` were last filled for, once they have moved or turned.
  [[nodiscard]] Appearance evaluateMoved(const SurfacePoints& points, Columns& columns) const;
  enum class Parameters { kAll, kEmission };
  /// The same without the normal maps, and with patterns taken at points. It reads only `inputsFor` them.
  [[nodiscard]] Appearance evaluateParameters(const SurfacePoints& points, Parameters wanted, Columns& columns) const;
  [[nodiscard]] SurfaceInputs inputsFor(Parameters wanted) const {
    return columnsOf((wanted == Parameters::kAll ? program_.unfiltered() : emission_).inputs);
  }

  /// From 0 to 1, if it is the same everywhere.
  [[nodiscard]] std::optional<float> uniformOpacity() const { return uniformOpacity_; }
  /// Opacity alone. It may lie outside 0 to 1.
  [[nodiscard]] SurfaceInputs opacityInputs() const { return opacity_.inputs(); }
  void evaluateOpacity(const SurfacePoints& points, Column& opacity) const;

  /// All that a shadow needs of glass: the colour that it passes head on, and then its absorption.
  using GlassColumns = std::array<Column, 6>;
  [[nodiscard]] SurfaceInputs glassInputs() const { return columnsOf(glass_.inputs); }
  [[nodiscard]] bool hasUniformGlass() const { return glass_.inputs.empty(); }
  void evaluateGlass(const SurfacePoints& points, GlassColumns& glass) const;

 private:
  void compile(const Material& material, const ShadingContext& context);
  [[nodiscard]] Appearance appearanceIn(const Columns& columns) const;
  /// `columns` have the parameters.
  [[nodiscard]] Appearance withNormals(const SurfacePoints& points, Columns& columns) const;

  std::unique_ptr<const Displacement> displacement_;
  Appearance constants_;
  FilteredProgram program_, opacity_;
  Program glass_, emission_;
  Program normal_, coatNormal_;  ///< Without outputs if the normal is the surface's own.
  SurfaceInputs inputs_;
  std::vector<std::pair<size_t, size_t>> outputs_;  ///< Each parameter that varies, and its output.
  std::optional<float> uniformOpacity_;
  float mostEmission_ = 0;
  Variation variation_ = Variation::kNone;
  bool matte_, black_, emits_, hasUniformRoughness_, hasSharpHighlights_;
};

}  // namespace olema
