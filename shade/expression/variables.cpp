#include "shade/expression/variables.h"

#include <numbers>

namespace olema {
namespace {

template <Input::Variable kVariable>
Value surface(Graph& graph, const ShadingContext& /*context*/) {
  return Value::ofInput(graph, kVariable);
}

template <Input::Variable kVariable, Vec3d ShadingContext::*kOrigin>
Value position(Graph& graph, const ShadingContext& context) {
  const Vec3f origin(context.*kOrigin);
  return Value::ofInput(graph, kVariable) + Value::join(std::array<Value, 3>{origin.x, origin.y, origin.z});
}

constexpr auto kVariables = std::to_array<Variable>({
    {"Po", position<Input::Variable::kObjectPosition, &ShadingContext::objectOrigin>},
    {"P", position<Input::Variable::kPosition, &ShadingContext::eye>},
    {"N", surface<Input::Variable::kNormal>},
    {"uv", surface<Input::Variable::kUv>},
    {"uv2", surface<Input::Variable::kSecondUv>},
    {"Cd", surface<Input::Variable::kColor>},
    {"Ca", surface<Input::Variable::kAlpha>},
    {"frame", [](Graph&, const ShadingContext& context) { return Value(float(context.frame)); }},
    {"time", [](Graph&, const ShadingContext& context) { return Value(float(context.seconds)); }},
    {"seed", [](Graph&, const ShadingContext& context) { return Value(float(context.seed)); }},
    {"pi", [](Graph&, const ShadingContext&) { return Value(std::numbers::pi_v<float>); }},
});

}  // namespace

std::span<const Variable> builtInVariables() { return kVariables; }

}  // namespace olema
