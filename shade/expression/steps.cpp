#include "shade/expression/steps.h"

#include <numbers>

namespace olema {
namespace {

using Operands = LookupOperands<Term>;

/// `result` is what the operation gives for the operands `x`, whose steps are `d`.
Value stepOfOperation(Op op, const Value& result, const Operands& x, const Operands& d) {
  constexpr float kLn2 = std::numbers::ln2_v<float>;
  const Value a = x[0], b = x[1], c = x[2], da = d[0], db = d[1], dc = d[2];
  switch (op) {
    case Op::kAdd: return da + db;
    case Op::kSubtract: return da - db;
    case Op::kMultiply: return da * b + a * db;
    case Op::kMultiplyAdd: return da * b + a * db + dc;
    case Op::kDivide: return (da - result * db) / b;
    case Op::kSquare: return 2 * a * da;
    case Op::kSqrt: return 0.5F * da / result;
    case Op::kAbs: return choose(a < 0, -da, da);
    case Op::kMin: return choose(a < b, da, db);
    case Op::kMax: return choose(b < a, da, db);
    case Op::kMod: return da - each(Op::kFloor, a / b) * db;
    case Op::kSmooth: return each(Op::kMax, 6 * a * (1 - a), 0) * da;
    case Op::kSin: return each(Op::kCos, a) * da;
    case Op::kCos: return -each(Op::kSin, a) * da;
    case Op::kAtan2: return (b * da - a * db) / (a * a + b * b);
    case Op::kExp2: return kLn2 * result * da;
    case Op::kLog2: return da / (kLn2 * a);
    case Op::kSelect: return choose(a, db, dc);
    case Op::kNoise:
    case Op::kVoronoi: return each(op, a + da, b + db, c + dc) - result;
    case Op::kFloor:
    case Op::kLess:
    case Op::kLessEqual:
    case Op::kEqual:
    case Op::kLookUp: break;
  }
  return 0;
}

class Differentiator {
 public:
  Differentiator(Graph& graph, int direction) : graph_(graph), direction_(direction) {}

  /// Operands come before their readers, so one pass over the needed nodes does without recursion.
  Term stepOf(Term term) {
    steps_.resize(term.node + 1);
    for (const int node : graph_.nodesBehind(term, true)) steps_[node] = stepOfNode(Term(graph_, node));
    return steps_.back();
  }

 private:
  Term stepOfNode(Term term) {
    // A copy, as the graph is about to grow.
    const Graph::Node node = graph_.node(term);
    if (node.kind == Graph::Node::Kind::kInput) {
      return node.input.hasSteps() ? graph_.input({node.input.variable, node.input.axis, direction_}) : 0;
    }
    if (node.kind == Graph::Node::Kind::kChannel) return stepOfChannel(term, node.index);
    if (node.kind != Graph::Node::Kind::kOperation) return 0;
    const Operands operands = graph_.operandsOf(term), steps = knownSteps(operands);
    if (std::ranges::all_of(steps, [](const Term& step) { return step.is(0); })) return 0;
    return stepOfOperation(node.op, term, operands, steps)[0];
  }

  /// A texture has no formula, so it is looked up again a step farther on.
  Term stepOfChannel(Term term, int channel) {
    const Term lookup = graph_.operandsOf(term)[0];
    Operands moved = graph_.operandsOf(lookup);
    const Operands steps = knownSteps(moved);
    for (int axis = 0; axis < 2; ++axis) moved[axis] = (Value(moved[axis]) + steps[axis])[0];
    return (Value(graph_.lookUp(graph_.samplerOf(lookup), moved)[channel]) - term)[0];
  }

  [[nodiscard]] Operands knownSteps(Operands operands) const {
    for (Term& operand : operands) operand = operand.isConstant() ? 0 : steps_[operand.node];
    return operands;
  }

  Graph& graph_;
  int direction_;
  std::vector<Term> steps_;  ///< By node.
};

}  // namespace

Value stepOf(const Value& value, int direction) {
  std::vector<Value> steps;
  steps.reserve(value.size());
  for (int i = 0; i < value.size(); ++i) {
    steps.emplace_back(value[i].isConstant() ? 0 : Differentiator(*value[i].graph, direction).stepOf(value[i]));
  }
  return Value::join(steps);
}

}  // namespace olema
