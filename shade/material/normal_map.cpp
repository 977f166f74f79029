#include "shade/material/normal_map.h"

#include "shade/expression/functions.h"
#include "shade/expression/steps.h"

namespace olema {

TangentFrame TangentFrame::along(const Value& coordinates, Graph& graph) {
  const Value position = Value::ofInput(graph, Input::Variable::kPosition);
  const Value normal = Value::ofInput(graph, Input::Variable::kNormal);
  const Value p0 = stepOf(position, 0), p1 = stepOf(position, 1);
  const Value uv0 = stepOf(coordinates, 0), uv1 = stepOf(coordinates, 1);

  // Both are scaled by the area that the steps span in the picture, which is negative where it is mirrored.
  const Value alongU = p0 * uv1[1] - p1 * uv0[1], alongV = p1 * uv0[0] - p0 * uv1[0];
  const Value side = choose(Value(uv0[0]) * uv1[1] < Value(uv1[0]) * uv0[1], -1, 1);
  const Value tangent = normalize(alongU - normal * dot(normal, alongU)) * side;
  const Value across = cross(normal, tangent);
  return {tangent, choose(dot(across, alongV) * side < 0, -across, across), normal};
}

TangentFrame TangentFrame::ofMesh(Graph& graph) {
  const Value normal = Value::ofInput(graph, Input::Variable::kNormal);
  const Value given = Value::ofInput(graph, Input::Variable::kTangent),
              sign = graph.input({Input::Variable::kTangent, 3});
  const Value tangent = normalize(given - normal * dot(normal, given)), across = cross(normal, tangent);
  return {tangent, choose(sign < 0, -across, across), normal};
}

Value TangentFrame::mappedNormal(const Value& color) const {
  constexpr float kLeastHeight = 1e-3F;
  const Value lean = color * 2 - 1;
  return normalize(tangent * lean[0] + bitangent * lean[1] + normal * each(Op::kMax, lean[2], kLeastHeight));
}

}  // namespace olema
