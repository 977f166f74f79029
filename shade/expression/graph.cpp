// Simplifies operations as they join a graph.
#include "shade/expression/graph.h"

#include <bit>
#include <string>
#include <utility>

#include "shade/expression/interpreter.h"

namespace olema {

Term operate(Op op, Term a, Term b, Term c) {
  if (op == Op::kSelect && a.isConstant()) return a.is(0) ? c : b;
  Graph* graph = a.isConstant() ? (b.isConstant() ? c.graph : b.graph) : a.graph;
  if (graph == nullptr) return compute(op, a.constant, b.constant, c.constant);
  if (op == Op::kAdd) return graph->add(a, b);
  if (op == Op::kSubtract && b.isConstant()) return graph->add(a, -b.constant);
  if (op == Op::kMultiply) return graph->multiply(a, b);
  if (op == Op::kDivide && b.is(1)) return a;
  return graph->operation(op, a, b, c);
}

Term Graph::input(Input which) { return {*this, intern({.kind = Node::Kind::kInput, .input = which})}; }

std::array<Term, kChannelCount> Graph::lookUp(const Sampler& sampler, const LookupOperands<Term>& operands) {
  Node lookup{.kind = Node::Kind::kLookup, .index = int(std::ranges::find(samplers_, sampler) - samplers_.begin())};
  if (lookup.index == int(samplers_.size())) samplers_.push_back(sampler);
  std::ranges::transform(operands, lookup.operands.begin(), [&](Term operand) { return nodeOf(operand); });
  // The channels follow their look-up at once, which `compile` relies on.
  Node channel{.kind = Node::Kind::kChannel};
  channel.operands.fill(intern(lookup));
  std::array<Term, kChannelCount> channels;
  for (; channel.index < kChannelCount; ++channel.index) channels[channel.index] = {*this, intern(channel)};
  return channels;
}

LookupOperands<Term> Graph::operandsOf(Term term) {
  LookupOperands<Term> operands;
  for (int i = 0; i < int(operands.size()); ++i) operands[i] = operandOf(term, i);
  return operands;
}

std::vector<int> Graph::nodesBehind(std::span<const Term> terms, bool throughLookups) const {
  std::vector<bool> needed;
  for (const Term& term : terms) {
    if (term.isConstant()) continue;
    needed.resize(std::max<size_t>(needed.size(), term.node + 1));
    needed[term.node] = true;
  }
  std::vector<int> found;
  for (int node = int(needed.size()) - 1; node >= 0; --node) {
    if (!needed[node]) continue;
    found.push_back(node);
    if (!nodes_[node].hasOperands() || (nodes_[node].kind == Node::Kind::kLookup && !throughLookups)) continue;
    for (const int operand : nodes_[node].operands) needed[operand] = true;
  }
  std::ranges::reverse(found);
  return found;
}

Term Graph::add(Term a, Term b) {
  if (a.is(0)) return b;
  if (b.is(0)) return a;
  if (isProduct(b)) std::swap(a, b);
  if (isProduct(a)) return operation(Op::kMultiplyAdd, operandOf(a, 0), operandOf(a, 1), b);
  return operation(Op::kAdd, a, b, a);
}

Term Graph::multiply(Term a, Term b) {
  if (a.is(0) || b.is(0)) return 0;
  if (a.is(1)) return b;
  if (b.is(1)) return a;
  // Squares are worth finding, in k * x * x too: interval arithmetic knows that they are never negative.
  if (a == b) return operation(Op::kSquare, a, a, a);
  for (const int which : {0, 1}) {
    if (isProduct(a) && !b.isConstant() && operandOf(a, which) == b) {
      const Term factor = operandOf(a, 1 - which);
      return operation(Op::kMultiply, factor, multiply(b, b), factor);
    }
  }
  return operation(Op::kMultiply, a, b, a);
}

Term Graph::operation(Op op, Term a, Term b, Term c) {
  const int first = nodeOf(a);
  const LookupOperands<int> operands{first, nodeOf(b), nodeOf(c), first, first, first};
  return {*this, intern({.kind = Node::Kind::kOperation, .op = op, .operands = operands})};
}

bool Graph::isProduct(Term term) const { return !term.isConstant() && nodes_[term.node].op == Op::kMultiply; }

Term Graph::operandOf(Term term, int which) {
  const int operand = nodes_[term.node].operands[which];
  return nodes_[operand].kind == Node::Kind::kConstant ? Term(nodes_[operand].constant) : Term(*this, operand);
}

int Graph::nodeOf(Term term) {
  return term.isConstant() ? intern({.kind = Node::Kind::kConstant, .constant = term.constant}) : term.node;
}

int Graph::intern(const Node& node) {
  const auto [a, b, c, d, e, f] = node.operands;
  const auto [variable, axis, direction] = node.input;
  const int constant = std::bit_cast<int>(node.constant), step = direction.value_or(-1);
  const std::array key{int(node.kind), int(node.op), a, b, c, d, e, f, constant, int(variable), axis, step, node.index};
  if (const auto found = known_.find(key); found != known_.end()) return found->second;
  if (nodes_.size() == mostNodes_) {
    throw ExpressionError("too long: a material may take " + std::to_string(Program::kMaxSlots) + " operations");
  }
  nodes_.push_back(node);
  return known_[key] = int(nodes_.size()) - 1;
}

}  // namespace olema
