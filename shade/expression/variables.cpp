#include "shade/expression/variables.h"

#include <numbers>

namespace olema {
namespace {

template <Input::Variable kVariable>
Value surface(Graph& graph, const ShadingContext& /*context*/) {
  return Value::ofInput(graph, kVariable);
}

Value worldPosition(Graph& graph, const ShadingContext& context) {
  const Vec3f eye(context.eye);
  return Value::ofInput(graph, Input::Variable::kPosition) + Value::join(std::array<Value, 3>{eye.x, eye.y, eye.z});
}

constexpr auto kVariables = std::to_array<Variable>({
    {"Po", surface<Input::Variable::kObjectPosition>},
    {"P", worldPosition},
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
