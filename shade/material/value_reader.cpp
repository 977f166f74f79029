#include "shade/material/value_reader.h"

#include <algorithm>

#include "shade/expression/parser.h"
#include "shade/material/node_compiler.h"

namespace olema {
namespace {

/// Whether a node can change faster than the textures and vertex colours that it is computed from.
bool isSharp(const Graph::Node& node) {
  using enum Op;
  constexpr std::array kGentle{kAdd,  kSubtract, kMultiply, kMultiplyAdd, kDivide, kSquare,
                               kSqrt, kAbs,      kMin,      kMax,         kExp2,   kLog2};
  if (node.kind == Graph::Node::Kind::kOperation) return std::ranges::find(kGentle, node.op) == kGentle.end();
  return node.kind == Graph::Node::Kind::kInput && node.input.variable != Input::Variable::kColor &&
         node.input.variable != Input::Variable::kAlpha;
}

}  // namespace

Variation variationOf(Term term) {
  if (term.isConstant()) return Variation::kNone;
  const auto sharp = [&](int node) { return isSharp(term.graph->node({*term.graph, node})); };
  return std::ranges::any_of(term.graph->nodesBehind(term, false), sharp) ? Variation::kSharp : Variation::kFiltered;
}

ValueReader::ValueReader(const Material& material, const ShadingContext& context)
    : context_(context), usesMeshTangents_(material.usesMeshTangents) {
  context_.objectOrigin = material.objectOrigin;
}

Value ValueReader::color(const MaterialValue& source) {
  TextureReader textures(SlotKind::kColor, graph_);
  return vector(source, textures);
}

Term ValueReader::number(const MaterialValue& source, SlotKind slot) {
  TextureReader textures(slot, graph_);
  return number(source, textures);
}

std::optional<ValueReader::Normal> ValueReader::normal(const MaterialValue& source) {
  if (source.isConstant() && source.constant == kFlatNormalColor) return std::nullopt;
  TextureReader textures(SlotKind::kNormal, graph_);
  const Value color = vector(source, textures);
  return Normal{frameFor(textures).mappedNormal(color), textures.lostVarianceOf(color)[0],
                std::max({variationOf(color[0]), variationOf(color[1]), variationOf(color[2]), Variation::kFiltered})};
}

Value ValueReader::direction(const MaterialValue& degrees) {
  TextureReader textures(SlotKind::kData, graph_);
  const Value angle = Value(number(degrees, textures)) * float(radians(1));
  const TangentFrame frame = frameFor(textures);
  return frame.tangent * each(Op::kCos, angle) + frame.bitangent * each(Op::kSin, angle);
}

Value ValueReader::compile(const MaterialValue& source, TextureReader& textures) {
  return source.tree ? compileNode(*source.tree, graph_, textures)
                     : parseExpression(source, context_, graph_, textures);
}

/// A vector of two components, such as `uv`, has no blue.
Value ValueReader::vector(const MaterialValue& source, TextureReader& textures) {
  const Vec3f& constant = source.constant;
  if (source.isConstant()) return Value::join(std::array<Value, 3>{constant.x, constant.y, constant.z});
  const Value value = compile(source, textures);
  return value.size() == 2 ? value.padded() : value;
}

Term ValueReader::number(const MaterialValue& source, TextureReader& textures) {
  if (source.isConstant()) return source.constant.x;
  Value value = compile(source, textures);
  if (value.size() > 1 && textures.lastCoordinates()) {
    textures.takeAsNumbers();
    value = compile(source, textures);
  }
  if (value.size() == 1) return value[0];
  throw InputError(source.location, "expected a number, not a vector; take one component, as in (...).x");
}

TangentFrame ValueReader::frameFor(const TextureReader& textures) {
  if (usesMeshTangents_) return TangentFrame::ofMesh(graph_);
  return TangentFrame::along(textures.lastCoordinates().value_or(Value::ofInput(graph_, Input::Variable::kUv)), graph_);
}

}  // namespace olema
