// The variables that expressions can read.
#pragma once

#include <span>
#include <string_view>

#include "shade/expression/shading_context.h"
#include "shade/expression/value.h"

namespace olema {

struct Variable {
  std::string_view name;
  Value (*read)(Graph& graph, const ShadingContext& context);
};

std::span<const Variable> builtInVariables();

}  // namespace olema
