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
    case Op::kSquareWave:
    case Op::kLess:
    case Op::kLessEqual:
    case Op::kEqual:
    case Op::kLookUp: break;
  }
  return 0;
}

}  // namespace

/// Operands come before their readers, so one pass over the needed nodes does without recursion.
Value Differentiator::stepOf(const Value& value) {
  std::vector<Value> steps;
  for (int i = 0; i < value.size(); ++i) {
    const Term term = value[i];
    if (!term.isConstant() && !steps_.contains(term.node)) {
      for (const int node : term.graph->nodesBehind(term, follows_ == Follows::kEverything)) {
        if (!steps_.contains(node)) steps_[node] = stepOfNode(Term(*term.graph, node));
      }
    }
    steps.emplace_back(term.isConstant() ? 0 : steps_[term.node]);
  }
  return Value::join(steps);
}

Term Differentiator::stepOfNode(Term term) {
  Graph& graph = *term.graph;
  // A copy, as the graph is about to grow.
  const Graph::Node node = graph.node(term);
  if (node.kind == Graph::Node::Kind::kInput) {
    return direction_ && node.input.hasSteps() ? graph.input({node.input.variable, node.input.axis, direction_}) : 0;
  }
  const bool isOperation = node.kind == Graph::Node::Kind::kOperation;
  const bool isFormula = isOperation && node.op != Op::kNoise && node.op != Op::kVoronoi;
  if (follows_ == Follows::kFormulas && !isFormula) return 0;
  if (node.kind == Graph::Node::Kind::kChannel) return stepOfChannel(term, node.index);
  if (!isOperation) return 0;
  const Operands operands = graph.operandsOf(term), steps = knownSteps(operands);
  if (std::ranges::all_of(steps, [](const Term& step) { return step.is(0); })) return 0;
  return stepOfOperation(node.op, term, operands, steps)[0];
}

/// A texture has no formula, so it is looked up again a step farther on.
Term Differentiator::stepOfChannel(Term term, int channel) {
  Graph& graph = *term.graph;
  const Term lookup = graph.operandsOf(term)[0];
  Operands moved = graph.operandsOf(lookup);
  const Operands steps = knownSteps(moved);
  for (int axis = 0; axis < 2; ++axis) moved[axis] = (Value(moved[axis]) + steps[axis])[0];
  return (Value(graph.lookUp(graph.samplerOf(lookup), moved)[channel]) - term)[0];
}

Operands Differentiator::knownSteps(Operands operands) const {
  for (Term& operand : operands) operand = operand.isConstant() ? 0 : steps_.at(operand.node);
  return operands;
}

}  // namespace olema
