// Builds vectors, and spreads operations over their components.
#include "shade/expression/value.h"

namespace olema {

Value Value::join(std::span<const Value> parts) {
  Value joined = 0;
  joined.size_ = 0;
  for (const Value& part : parts) {
    if (joined.size_ + part.size_ > 3) throw ExpressionError("a vector has at most 3 components");
    for (int i = 0; i < part.size_; ++i) joined.terms_[joined.size_++] = part[i];
  }
  return joined;
}

Value Value::ofInput(Graph& graph, Input::Variable variable) {
  using enum Input::Variable;
  Value value = 0;
  value.size_ = variable == kAlpha ? 1 : variable == kUv || variable == kSecondUv ? 2 : 3;
  for (int axis = 0; axis < value.size_; ++axis) value.terms_[axis] = graph.input({variable, axis});
  return value;
}

Value Value::padded() const {
  Value point = *this;
  point.size_ = 3;
  return point;
}

Value each(Op op, const Value& a, const Value& b, const Value& c) {
  const int size = std::max({a.size(), b.size(), c.size()});
  for (const int other : {a.size(), b.size(), c.size()}) {
    if (other != 1 && other != size) throw ExpressionError("cannot combine a vector of 2 components with one of 3");
  }
  std::vector<Value> components;
  components.reserve(size);
  for (int i = 0; i < size; ++i) components.emplace_back(operate(op, a[i], b[i], c[i]));
  return Value::join(components);
}

}  // namespace olema
