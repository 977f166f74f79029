// Expressions while they are compiled: a graph of operations on single numbers, simplified as it grows.
#pragma once

#include <map>
#include <stdexcept>
#include <vector>

#include "shade/program.h"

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
  Graph() = default;
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;

  Term input(Input which);

  /// A program that computes `outputs`, and nothing that they do not need.
  [[nodiscard]] Program compile(const std::vector<Term>& outputs);

 private:
  friend Term operate(Op op, Term a, Term b, Term c);

  struct Node {
    enum class Kind { kConstant, kInput, kOperation };

    Kind kind;
    Op op = Op::kAdd;
    std::array<int, 3> operands{};  ///< Earlier nodes.
    float constant = 0;
    Input input{};
  };

  Term add(Term a, Term b);
  Term multiply(Term a, Term b);
  Term operation(Op op, Term a, Term b, Term c);
  [[nodiscard]] bool isProduct(Term term) const;
  Term operandOf(Term term, int which);
  int nodeOf(Term term);
  int intern(const Node& node);
  [[nodiscard]] std::vector<int> lastReaders(const std::vector<int>& outputs) const;

  std::vector<Node> nodes_;
  std::map<std::array<int, 8>, int> known_;
};

}  // namespace olema
