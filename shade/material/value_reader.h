// Turns a material's values into terms of one graph, where they share their common parts.
#pragma once

#include "core/scene/material.h"
#include "shade/expression/shading_context.h"
#include "shade/material/appearance.h"
#include "shade/material/normal_map.h"
#include "shade/texture/texture_reader.h"

namespace olema {

/// Its members throw InputError for a mistake in an expression, or a picture that is missing or broken.
class ValueReader {
 public:
  ValueReader(const Material& material, const ShadingContext& context);

  Value color(const MaterialValue& source);
  Term number(const MaterialValue& source, SlotKind slot = SlotKind::kData);

  struct Normal {
    Value direction;
    Term variance;  ///< As NormalSpread has it.
    Variation variation;
  };
  /// None if the map is flat. Its axes are the mesh's tangents; or else those of its picture, however that is laid on
  /// the surface.
  std::optional<Normal> normal(const MaterialValue& source);
  /// The tangent, turned by that many degrees towards the bitangent.
  Value direction(const MaterialValue& degrees);

  Graph& graph() { return graph_; }

 private:
  Value compile(const MaterialValue& source, TextureReader& textures);
  Value vector(const MaterialValue& source, TextureReader& textures);
  Term number(const MaterialValue& source, TextureReader& textures);
  TangentFrame frameFor(const TextureReader& textures);

  ShadingContext context_;
  bool usesMeshTangents_;
  Graph graph_;
};

Variation variationOf(Term term);

}  // namespace olema
