// Reads the text of an expression.
#pragma once

#include "core/scene/material.h"
#include "shade/expression/shading_context.h"
#include "shade/texture/texture_reader.h"

namespace olema {

/// Adds the expression to `graph`, which is that of `textures` too. Throws InputError for a mistake.
Value parseExpression(const MaterialValue& source, const ShadingContext& context, Graph& graph,
                      TextureReader& textures);

}  // namespace olema
