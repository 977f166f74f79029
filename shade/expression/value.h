// What an expression stands for while it is compiled: a number or a short vector, with component-wise arithmetic.
#pragma once

#include <array>
#include <span>

#include "shade/expression/graph.h"

namespace olema {

/// One, two or three terms. Operations on values throw ExpressionError if the sizes do not fit.
class Value {
 public:
  Value(float constant) : Value(Term(constant)) {}
  Value(Term term) : terms_{term} {}
  /// The components of all the parts, in order.
  static Value join(std::span<const Value> parts);
  /// All of a variable's components.
  static Value ofInput(Graph& graph, Input::Variable variable);

  [[nodiscard]] int size() const { return size_; }
  /// A number is the same in every component.
  Term operator[](int i) const { return terms_[size_ == 1 ? 0 : i]; }
  /// As a point in space: the missing coordinates are 0.
  [[nodiscard]] Value padded() const;

 private:
  std::array<Term, 3> terms_;
  int size_ = 1;
};

/// Applies `op` to each component. A number goes with every component of a vector.
Value each(Op op, const Value& a, const Value& b, const Value& c);
inline Value each(Op op, const Value& a, const Value& b) { return each(op, a, b, a); }
inline Value each(Op op, const Value& a) { return each(op, a, a, a); }

inline Value operator+(const Value& a, const Value& b) { return each(Op::kAdd, a, b); }
inline Value operator-(const Value& a, const Value& b) { return each(Op::kSubtract, a, b); }
inline Value operator*(const Value& a, const Value& b) { return each(Op::kMultiply, a, b); }
inline Value operator/(const Value& a, const Value& b) { return each(Op::kDivide, a, b); }
inline Value operator-(const Value& a) { return -1 * a; }
inline Value operator<(const Value& a, const Value& b) { return each(Op::kLess, a, b); }
inline Value operator<=(const Value& a, const Value& b) { return each(Op::kLessEqual, a, b); }
inline Value equal(const Value& a, const Value& b) { return each(Op::kEqual, a, b); }
inline Value choose(const Value& condition, const Value& yes, const Value& no) {
  return each(Op::kSelect, condition, yes, no);
}

}  // namespace olema
