// Builds the inputs of a model's own materials, with ordinary arithmetic.
#pragma once

#include "core/scene/material.h"
#include "core/scene/material_node.h"
#include "core/scene/mesh.h"

namespace olema {

/// A constant, or a tree of MaterialNodes.
class Formula {
 public:
  Formula(float number) : value_(number) {}
  Formula(const Vec3f& vector) : value_(vector) {}
  static Formula vertexColor() { return Formula(MaterialNode{MaterialNode::Attribute::kVertexColor}); }
  static Formula vertexAlpha() { return Formula(MaterialNode{MaterialNode::Attribute::kVertexAlpha}); }
  static Formula texture(const PlacedTexture& placed, Channels channels);
  /// 1 where `value` is at least `edge`, and otherwise 0.
  static Formula step(float edge, const Formula& value);

  /// In radians.
  static Formula angle(const Formula& y, const Formula& x) { return join(MaterialNode::Operator::kAngle, y, x); }

  friend Formula operator*(const Formula& a, const Formula& b);
  friend Formula operator+(const Formula& a, const Formula& b);

  [[nodiscard]] operator MaterialValue() const { return value_; }

 private:
  explicit Formula(MaterialNode node) { value_.tree = std::make_shared<MaterialNode>(std::move(node)); }

  [[nodiscard]] bool is(float number) const { return value_.isConstant() && value_.constant == Vec3f(number); }
  [[nodiscard]] std::shared_ptr<const MaterialNode> node() const;
  static Formula join(MaterialNode::Operator op, const Formula& a, const Formula& b);

  MaterialValue value_;
};

/// The default material, in a mesh's vertex colours. Null if it has none.
std::shared_ptr<const Material> paintedMaterialOf(const Mesh& mesh);

/// The colour of a normal map whose slopes are `scale` times those of `color`.
Formula withSlopesScaled(const Formula& color, float scale);

}  // namespace olema
