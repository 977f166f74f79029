#include "app/model/formula.h"

namespace olema {

Formula Formula::texture(const PlacedTexture& placed, Channels channels) {
  Formula formula(MaterialNode{MaterialNode::Lookup{placed, channels}});
  formula.value_.images = {{"", placed.image}};
  formula.value_.location = placed.namedAt;
  return formula;
}

Formula Formula::step(float edge, const Formula& value) {
  if (value.value_.isConstant()) return value.value_.constant.x >= edge ? 1.0F : 0.0F;
  return join(MaterialNode::Operator::kStep, edge, value);
}

Formula operator*(const Formula& a, const Formula& b) {
  if (a.is(0) || b.is(1)) return a;
  if (b.is(0) || a.is(1)) return b;
  return a.value_.isConstant() && b.value_.isConstant() ? a.value_.constant * b.value_.constant
                                                        : Formula::join(MaterialNode::Operator::kMultiply, a, b);
}

Formula operator+(const Formula& a, const Formula& b) {
  if (a.is(0)) return b;
  if (b.is(0)) return a;
  return a.value_.isConstant() && b.value_.isConstant() ? a.value_.constant + b.value_.constant
                                                        : Formula::join(MaterialNode::Operator::kAdd, a, b);
}

std::shared_ptr<const MaterialNode> Formula::node() const {
  return value_.tree ? value_.tree : std::make_shared<MaterialNode>(MaterialNode{value_.constant});
}

Formula Formula::join(MaterialNode::Operator op, const Formula& a, const Formula& b) {
  Formula joined(MaterialNode{MaterialNode::Operation{op, {a.node(), b.node()}}});
  joined.value_.location = (a.value_.images.empty() ? b : a).value_.location;
  joined.value_.images = a.value_.images;
  joined.value_.images.insert(joined.value_.images.end(), b.value_.images.begin(), b.value_.images.end());
  return joined;
}

std::shared_ptr<const Material> paintedMaterialOf(const Mesh& mesh) {
  static const auto kPainted = std::make_shared<const Material>(Material{.baseColor = Formula::vertexColor()});
  return mesh.colors.empty() ? nullptr : kPainted;
}

Formula withSlopesScaled(const Formula& color, float scale) {
  const float middle = (1 - scale) / 2;
  return color * Vec3f(scale, scale, 1) + Vec3f(middle, middle, 0);
}

}  // namespace olema
