#include "shade/expression/band_limit.h"

#include <algorithm>
#include <limits>
#include <unordered_map>

#include "shade/expression/steps.h"

namespace olema {
namespace {

/// The lengths of step, in cells of a noise, over which it fades.
constexpr Interval kColorFade{0.3F, 1}, kShapeFade{0.14F, 0.42F};
/// A noise's features are about this many cells long for each radian of a sine's.
constexpr float kCellsPerRadian = 0.16F;
constexpr float kMeanOfVoronoi = 0.52F;
/// A sine or a `smoothstep` whose argument moves farther than this in a step is as good as a jump.
constexpr float kFastSine = 1, kFastSmoothStep = 0.5F;

bool jumps(Op op) {
  using enum Op;
  return op == kFloor || op == kMod || op == kLess || op == kLessEqual || op == kEqual;
}

Value magnitude(const Value& x) { return each(Op::kAbs, x); }

/// Works in a graph of its own, since derivatives do not count against the limit on a material's length.
class BandLimiter {
 public:
  BandLimiter(Graph& source, BandLimit limit) : source_(source), limit_(limit) {}

  std::optional<Program> compile(std::vector<Term> outputs) {
    for (const int node : source_.nodesBehind(outputs, true)) copy(Term(source_, node));
    for (const int node : source_.nodesBehind(outputs, false)) filter(Term(source_, node));
    const Term nearJump = limit_ == BandLimit::kColor ? findJumps(outputs) : 0;
    if (loss_[0].is(0) && nearJump.is(0)) return std::nullopt;

    for (Term& output : outputs) output = filtered(output);
    if (limit_ == BandLimit::kColor) outputs.push_back(nearJump);
    Program program = graph_.compile(limit_ == BandLimit::kShapeLoss ? std::vector{loss_[0]} : outputs);
    return program.slotCount <= Program::kMaxSlots ? std::optional(std::move(program)) : std::nullopt;
  }

 private:
  using Steps = std::array<Differentiator, 2>;

  [[nodiscard]] Term raw(Term term) const { return term.isConstant() ? term : raw_.at(term.node); }
  [[nodiscard]] Term filtered(Term term) const {
    return term.isConstant() || !filtered_.contains(term.node) ? raw(term) : filtered_.at(term.node);
  }
  [[nodiscard]] LookupOperands<Term> rawOperandsOf(Term term) const {
    LookupOperands<Term> operands = source_.operandsOf(term);
    for (Term& operand : operands) operand = raw(operand);
    return operands;
  }

  void copy(Term term) {
    using enum Graph::Node::Kind;
    const Graph::Node& node = source_.node(term);
    if (node.kind == kConstant) raw_[term.node] = node.constant;
    if (node.kind == kInput) raw_[term.node] = graph_.input(node.input);
    if (node.kind == kChannel) {
      const Term lookup = source_.operandsOf(term)[0];
      raw_[term.node] = graph_.lookUp(source_.samplerOf(lookup), rawOperandsOf(lookup))[node.index];
    }
    if (node.kind != kOperation) return;
    const LookupOperands<Term> x = rawOperandsOf(term);
    raw_[term.node] = operate(node.op, x[0], x[1], x[2]);
  }

  void filter(Term term) {
    const Graph::Node& node = source_.node(term);
    if (node.kind != Graph::Node::Kind::kOperation || jumps(node.op)) return;
    const LookupOperands<Term> x = source_.operandsOf(term);
    const Term first = node.op == Op::kSelect ? raw(x[0]) : filtered(x[0]);
    Value result = operate(node.op, first, filtered(x[1]), filtered(x[2]));

    const bool isShape = limit_ >= BandLimit::kShape;
    if (node.op == Op::kNoise || node.op == Op::kVoronoi) {
      const float mean = node.op == Op::kVoronoi ? kMeanOfVoronoi : 0;
      const Value point = Value::join(std::array<Value, 3>{raw(x[0]), raw(x[1]), raw(x[2])});
      result = (result - mean) * keptOf(longestStepOf(point), isShape ? kShapeFade : kColorFade) + mean;
    }
    if (isShape && (node.op == Op::kSin || node.op == Op::kCos)) {
      result = result * keptOf(longestStepOf(raw(x[0])) * kCellsPerRadian, kShapeFade);
    }
    if (node.op == Op::kSquareWave) result = boxFilteredWave(first, raw(x[0]));
    filtered_[term.node] = result[0];
  }

  Value longestStepOf(const Value& point) {
    const auto squared = [&](int direction) {
      const Value step = formulaSteps_[direction].stepOf(point).padded();
      return Value(step[0]) * step[0] + Value(step[1]) * step[1] + Value(step[2]) * step[2];
    };
    return each(Op::kSqrt, each(Op::kMax, squared(0), squared(1)));
  }

  /// From 1 down to 0, as a step grows. One that is no number keeps everything.
  Value keptOf(const Value& step, Interval fade) {
    const Value lost = choose(fade.low < step, each(Op::kSmooth, (step - fade.low) * (1 / fade.width())), 0);
    loss_ = loss_ + lost;
    return 1 - lost;
  }

  /// A box up to one cell wide turns each edge into a ramp. A wider one would ring, so the wave fades instead.
  Value boxFilteredWave(const Value& x, const Value& rawX) {
    const Value across = formulaSteps_[0].stepOf(rawX), up = formulaSteps_[1].stepOf(rawX);
    const Value width = each(Op::kSqrt, across * across + up * up);
    const Value pastEdge = 0.5F - magnitude(each(Op::kMod, x + 0.5F, 2) - 1);
    const Value ramp = each(Op::kMin, each(Op::kMax, 2 * pastEdge / width, -1), 1);
    loss_ = loss_ + width;
    return choose(0 < width, ramp * keptOf(width, {0.7F, 1.5F}), each(Op::kSquareWave, x));
  }

  /// Positive where one may cross the footprint.
  Term findJumps(const std::vector<Term>& outputs) {
    Value near = 0;
    std::vector<Term> unfiltered;
    for (const int index : source_.nodesBehind(outputs, false)) {
      const Term term(source_, index);
      const Graph::Node& node = source_.node(term);
      if (node.kind != Graph::Node::Kind::kOperation) continue;
      near = near + isNearJump(node.op, rawOperandsOf(term));
      const LookupOperands<Term> operands = source_.operandsOf(term);
      if (jumps(node.op) || node.op == Op::kSelect) unfiltered.push_back(operands[0]);
      if (jumps(node.op)) unfiltered.push_back(operands[1]);
    }
    for (const int index : source_.nodesBehind(unfiltered, false)) {
      const Term term(source_, index);
      if (source_.node(term).op == Op::kSquareWave) near = near + isNearJump(Op::kFloor, rawOperandsOf(term));
    }
    return near[0];
  }

  Value isNearJump(Op op, const LookupOperands<Term>& operands) {
    const Value a = operands[0], b = operands[1];
    const auto isWithinReach = [&](const Value& distance, const Value& x) {
      // A little more than half of the footprint's width, since `x` need not be linear.
      const Value reach = 0.6F * widthOf(x, allSteps_);
      return reach[0].is(0) ? Value(0) : distance < reach;
    };
    const auto isNearWhole = [&](const Value& x) {
      return isWithinReach(0.5F - magnitude(each(Op::kMod, x, 1) - 0.5F), x);
    };
    switch (op) {
      case Op::kLess:
      case Op::kLessEqual: return isWithinReach(magnitude(a - b), a - b);
      case Op::kFloor: return isNearWhole(a);
      case Op::kMod: return isNearWhole(a / b);
      case Op::kSmooth: return (kFastSmoothStep < widthOf(a, allSteps_)) * isWithinReach(magnitude(a - 0.5F) - 0.5F, a);
      case Op::kSin:
      case Op::kCos: return kFastSine < widthOf(a, formulaSteps_);
      default: return 0;
    }
  }

  static Value widthOf(const Value& x, Steps& steps) {
    return magnitude(steps[0].stepOf(x)) + magnitude(steps[1].stepOf(x));
  }

  Graph& source_;
  BandLimit limit_;
  Graph graph_{std::numeric_limits<size_t>::max()};
  std::unordered_map<int, Term> raw_, filtered_;  ///< By the source's node.
  Steps allSteps_{Differentiator(0), Differentiator(1)};
  Steps formulaSteps_{Differentiator(0, Differentiator::Follows::kFormulas),
                      Differentiator(1, Differentiator::Follows::kFormulas)};
  Value loss_ = 0;
};

}  // namespace

std::optional<Program> compileBandLimited(const std::vector<Term>& outputs, BandLimit limit) {
  const auto varying = std::ranges::find_if(outputs, [](const Term& term) { return !term.isConstant(); });
  return varying == outputs.end() ? std::nullopt : BandLimiter(*varying->graph, limit).compile(outputs);
}

}  // namespace olema
