// Differentiates an expression along the surface.
#pragma once

#include <optional>
#include <unordered_map>

#include "shade/expression/value.h"

namespace olema {

/// Finds how much values of one graph change from a shading sample to the next, to first order. Jumps count for
/// nothing, so `fract(uv)` has no seam. Nor do the normal and the vertex colour, whose steps are not known.
class Differentiator {
 public:
  enum class Follows {
    kEverything,
    kFormulas  ///< Noises and textures count as constant, which saves evaluating them again.
  };

  /// `direction` is 0 or 1.
  explicit Differentiator(int direction, Follows follows = Follows::kEverything)
      : direction_(direction), follows_(follows) {}
  /// The step is one unit of `variable`, which is no constant, and nothing else moves.
  explicit Differentiator(Term variable) : follows_(Follows::kFormulas), steps_{{variable.node, 1}} {}

  Value stepOf(const Value& value);

 private:
  Term stepOfNode(Term term);
  Term stepOfChannel(Term term, int channel);
  [[nodiscard]] LookupOperands<Term> knownSteps(LookupOperands<Term> operands) const;

  std::optional<int> direction_;
  Follows follows_;
  std::unordered_map<int, Term> steps_;  ///< By node.
};

inline Value stepOf(const Value& value, int direction) { return Differentiator(direction).stepOf(value); }

}  // namespace olema
