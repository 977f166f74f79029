// Expressions while they are compiled: a graph of operations on single numbers, simplified as it grows.
#pragma once

#include <map>
#include <span>
#include <stdexcept>
#include <vector>

#include "shade/expression/program.h"

namespace olema {

/// A mistake in an expression, found where its place in the text is not known. The parser adds the place.
struct ExpressionError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Graph;

/// One number: a constant, or a node of a graph, which must outlive it.
struct Term {
  Term(float value = 0) : constant(value) {}
  Term(Graph& owner, int index) : graph(&owner), node(index) {}

  [[nodiscard]] bool isConstant() const { return graph == nullptr; }
  [[nodiscard]] bool is(float value) const { return isConstant() && constant == value; }
  bool operator==(const Term&) const = default;

  Graph* graph = nullptr;
  int node = 0;
  float constant = 0;
};

/// Folds constants, and otherwise adds to the operands' graph. Operands that `op` does not read must repeat the first.
/// Throws ExpressionError if the graph outgrows what a program can hold.
Term operate(Op op, Term a, Term b, Term c);

/// Holds each distinct computation once, so expressions that share a graph share their common parts.
class Graph {
 public:
  struct Node {
    enum class Kind { kConstant, kInput, kOperation, kLookup, kChannel };

    [[nodiscard]] bool hasOperands() const { return kind >= Kind::kOperation; }

    Kind kind;
    Op op = Op::kAdd;
    LookupOperands<int> operands{};  ///< Earlier nodes; spare places repeat the first. A channel has its look-up.
    float constant = 0;
    Input input{};
    int index = 0;  ///< A look-up's sampler, or which channel this is.
  };

  /// It throws ExpressionError rather than grow past `mostNodes`.
  explicit Graph(size_t mostNodes = Program::kMaxSlots) : mostNodes_(mostNodes) {}
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;

  Term input(Input which);
  /// Its channels.
  std::array<Term, kChannelCount> lookUp(const Sampler& sampler, const LookupOperands<Term>& operands);

  // These take a term that is not a constant.
  [[nodiscard]] const Node& node(Term term) const { return nodes_[term.node]; }
  [[nodiscard]] LookupOperands<Term> operandsOf(Term term);
  [[nodiscard]] Sampler samplerOf(Term lookup) const { return samplers_[node(lookup).index]; }
  /// The term's own node and all that it is computed from, in rising order; if asked, the operands of look-ups too.
  [[nodiscard]] std::vector<int> nodesBehind(Term term, bool throughLookups) const {
    return nodesBehind(std::span(&term, 1), throughLookups);
  }
  /// The same for several terms, which may be constants.
  [[nodiscard]] std::vector<int> nodesBehind(std::span<const Term> terms, bool throughLookups) const;

  /// A program that computes `outputs`, and nothing that they do not need. Builds the mip maps that it reads.
  [[nodiscard]] Program compile(const std::vector<Term>& outputs);

 private:
  friend Term operate(Op op, Term a, Term b, Term c);

  Term add(Term a, Term b);
  Term multiply(Term a, Term b);
  Term operation(Op op, Term a, Term b, Term c);
  [[nodiscard]] bool isProduct(Term term) const;
  Term operandOf(Term term, int which);
  int nodeOf(Term term);
  int intern(const Node& node);
  [[nodiscard]] std::vector<int> lastReaders(const std::vector<int>& outputs) const;
  [[nodiscard]] Lookup lookupOf(const Node& node, const std::vector<int>& slots) const;

  size_t mostNodes_;
  std::vector<Node> nodes_;
  std::vector<Sampler> samplers_;
  std::map<std::array<int, 13>, int> known_;
};

}  // namespace olema
