// Simplifies operations as they join a graph, and lays the graph out as a program.
#include "shade/graph.h"

#include <bit>
#include <string>
#include <utility>

#include "shade/interpreter.h"

namespace olema {
namespace {

constexpr int kNeverRead = -1;

}  // namespace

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
  return {*this, intern({.kind = Node::Kind::kOperation, .op = op, .operands = {nodeOf(a), nodeOf(b), nodeOf(c)}})};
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
  const auto [a, b, c] = node.operands;
  const std::array key{int(node.kind),           int(node.op),   a, b, c, std::bit_cast<int>(node.constant),
                       int(node.input.variable), node.input.axis};
  if (const auto found = known_.find(key); found != known_.end()) return found->second;
  if (nodes_.size() == Program::kMaxSlots) {
    throw ExpressionError("too long: a material may take " + std::to_string(Program::kMaxSlots) + " operations");
  }
  nodes_.push_back(node);
  return known_[key] = int(nodes_.size()) - 1;
}

/// For each node, the last needed node that reads it. Outputs are read after every node.
std::vector<int> Graph::lastReaders(const std::vector<int>& outputs) const {
  const int count = int(nodes_.size());
  std::vector<int> readers(count, kNeverRead);
  for (const int output : outputs) readers[output] = count;
  for (int node = count - 1; node >= 0; --node) {
    if (readers[node] == kNeverRead || nodes_[node].kind != Node::Kind::kOperation) continue;
    for (const int operand : nodes_[node].operands) readers[operand] = std::max(readers[operand], node);
  }
  return readers;
}

Program Graph::compile(const std::vector<Term>& outputs) {
  Program program;
  for (const Term& output : outputs) program.outputs.push_back(nodeOf(output));
  std::vector<int> readers = lastReaders(program.outputs);
  const auto needed = [&](Node::Kind kind) {
    std::vector<int> found;
    for (int node = 0; node < int(nodes_.size()); ++node) {
      if (nodes_[node].kind == kind && readers[node] != kNeverRead) found.push_back(node);
    }
    return found;
  };

  std::vector<int> slots(nodes_.size()), freeSlots;
  for (const int node : needed(Node::Kind::kConstant)) {
    slots[node] = program.slotCount++;
    program.constants.push_back(nodes_[node].constant);
  }
  for (const int node : needed(Node::Kind::kInput)) {
    slots[node] = program.slotCount++;
    program.inputs.push_back(nodes_[node].input);
  }
  for (const int node : needed(Node::Kind::kOperation)) {
    const auto [a, b, c] = nodes_[node].operands;
    for (const int operand : {a, b, c}) {
      if (readers[operand] != node || nodes_[operand].kind == Node::Kind::kConstant) continue;
      freeSlots.push_back(slots[operand]);
      readers[operand] = kNeverRead;
    }
    if (freeSlots.empty()) freeSlots.push_back(program.slotCount++);
    slots[node] = freeSlots.back();
    freeSlots.pop_back();
    program.instructions.push_back({nodes_[node].op, slots[node], {slots[a], slots[b], slots[c]}});
  }
  for (int& output : program.outputs) output = slots[output];
  return program;
}

}  // namespace olema
