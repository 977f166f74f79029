// Reads the text of an expression.
#pragma once

#include <string_view>

#include "core/error.h"
#include "shade/shading_context.h"
#include "shade/value.h"

namespace olema {

/// Adds the expression to `graph`. `location` is that of its first character. Throws InputError for a mistake.
Value parseExpression(std::string_view text, const SourceLocation& location, const ShadingContext& context,
                      Graph& graph);

}  // namespace olema
