#include "shade/material/node_compiler.h"

namespace olema {
namespace {

struct NodeCompiler {
  Value operator()(const Vec3f& constant) const {
    if (constant == Vec3f(constant.x)) return constant.x;
    return Value::join(std::array<Value, 3>{constant.x, constant.y, constant.z});
  }

  Value operator()(MaterialNode::Attribute attribute) const {
    const bool isColor = attribute == MaterialNode::Attribute::kVertexColor;
    return Value::ofInput(graph, isColor ? Input::Variable::kColor : Input::Variable::kAlpha);
  }

  Value operator()(const MaterialNode::Lookup& lookup) const {
    const auto pair = [](const Vec2f& v) { return Value::join(std::array<Value, 2>{v.x, v.y}); };
    const PlacedTexture& texture = lookup.texture;
    Value uv = Value::ofInput(graph, texture.usesSecondUv ? Input::Variable::kSecondUv : Input::Variable::kUv);
    if (texture.perU != Vec2f(1, 0) || texture.perV != Vec2f(0, 1) || texture.offset != Vec2f(0)) {
      const Value alongU = Value(uv[0]) * pair(texture.perU), alongV = Value(uv[1]) * pair(texture.perV);
      uv = alongU + alongV + pair(texture.offset);
    }
    return textures.read(texture, uv, lookup.channels);
  }

  Value operator()(const MaterialNode::Operation& operation) const {
    const Value a = std::visit(*this, operation.operands[0]->content);
    const Value b = std::visit(*this, operation.operands[1]->content);
    if (operation.op == MaterialNode::Operator::kStep) return a <= b;
    if (operation.op == MaterialNode::Operator::kAngle) return each(Op::kAtan2, a, b);
    return operation.op == MaterialNode::Operator::kAdd ? a + b : a * b;
  }

  Graph& graph;
  TextureReader& textures;
};

}  // namespace

Value compileNode(const MaterialNode& node, Graph& graph, TextureReader& textures) {
  return std::visit(NodeCompiler{graph, textures}, node.content);
}

}  // namespace olema
