// The functions that expressions can call.
#pragma once

#include <span>
#include <string_view>

#include "shade/expression/value.h"

namespace olema {

struct Function {
  std::string_view name;
  int fewestArguments, mostArguments;
  /// Throws ExpressionError for arguments that make no sense.
  Value (*call)(std::span<const Value> arguments);
};

/// All but `texture`, whose arguments are not all values.
std::span<const Function> builtInFunctions();

Value dot(const Value& a, const Value& b);
Value cross(const Value& a, const Value& b);
Value normalize(const Value& v);

}  // namespace olema
