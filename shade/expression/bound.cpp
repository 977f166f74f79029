// Bounds a program's result by interval arithmetic. Rounding never reverses the order of two numbers, so an exactly
// rounded operation needs no margin. The others are evaluated by the interpreter's own functions, and widened by more
// than their error.
#include "shade/expression/bound.h"

#include "shade/texture/texture_range.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shade/expression/bound.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/simd-inl.h"
#include "shade/expression/maths-inl.h"
#include "shade/expression/noise-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

constexpr float kMargin = 1e-6F;
constexpr float kLargestFloat = std::numeric_limits<float>::max();

/// What a slot may hold: a number from `low` to `high`, or perhaps a NaN. Unlike an Interval it starts uninitialized,
/// so an array of thousands costs nothing.
struct ValueRange {
  [[nodiscard]] HWY_INLINE Interval numbers() const { return {low, high}; }

  float low, high;
  bool mayBeNan;
};

/// An infinity counts as a possible NaN, since most operations can make one of it.
HWY_INLINE ValueRange toRange(Interval numbers, bool mayBeNan = false) {
  return {numbers.low, numbers.high, mayBeNan || numbers.magnitude() == kInfinity};
}

HWY_INLINE Interval clamped(Interval a, float low, float high) {
  return {std::min(std::max(a.low, low), high), std::min(std::max(a.high, low), high)};
}

HWY_INLINE Interval padded(Interval a, float margin) { return {a.low - margin, a.high + margin}; }

/// Allows for a relative error, and for overflow or underflow on the way.
HWY_INLINE Interval widened(Interval a) {
  const float low = std::min(a.low, kLargestFloat / 2), high = std::max(a.high, -kLargestFloat / 2);
  return padded({low - std::abs(low) * kMargin, high + std::abs(high) * kMargin}, 1e-30F);
}

HWY_INLINE Interval spanOf(float a, float b) { return {std::min(a, b), std::max(a, b)}; }

/// From the lesser to the greater of a function's values at the ends of `a`: its image, where it is monotonic.
template <Float (*kFunction)(Float)>
HWY_INLINE Interval atEnds(Interval a) {
  return spanOf(firstLane(kFunction(a.low)), firstLane(kFunction(a.high)));
}

HWY_INLINE Interval absolute(Interval a) { return {std::max(std::max(a.low, -a.high), 0.0F), a.magnitude()}; }

HWY_INLINE Interval product(Interval a, Interval b) {
  // The general product's care over 0 times infinity costs more than the rest of a typical program.
  if (a.magnitude() + b.magnitude() == kInfinity) return a * b;
  return hull(spanOf(a.low * b.low, a.low * b.high), spanOf(a.high * b.low, a.high * b.high));
}

Interval quotient(Interval a, Interval b) {
  if (b.contains(0) || std::min(a.magnitude(), b.magnitude()) == kInfinity) return Interval::everything();
  return hull(spanOf(a.low / b.low, a.low / b.high), spanOf(a.high / b.low, a.high / b.high));
}

Interval remainder(Interval a, Interval b) {
  const Interval periods = quotient(a, b);
  const bool onePeriod = b.width() == 0 && periods.magnitude() < kInfinity && atEnds<floor>(periods).width() == 0;
  return onePeriod ? spanOf(firstLane(mod(a.low, b.low)), firstLane(mod(a.high, b.low))) : hull(b, {0, 0});
}

Interval squareWave(Interval a) {
  const Interval parity = remainder(atEnds<floor>(a), {2, 2});
  return {1 - 2 * std::min(parity.high, 1.0F), 1 - 2 * parity.low};
}

/// How many times `angles` passes `phase`, which is in turns.
HWY_INLINE float crossings(Interval angles, double phase) {
  constexpr double kTurnsPerRadian = 0.5 / std::numbers::pi;
  return float(std::floor(angles.high * kTurnsPerRadian - phase) - std::floor(angles.low * kTurnsPerRadian - phase));
}

/// A sine or cosine lies between its values at the ends, unless it passes a crest or a trough. A branch on that would
/// often be mispredicted, so each one pushes an end of the range out past 1.
template <Float (*kWave)(Float)>
HWY_INLINE Interval wave(Interval angles, double crestPhase) {
  if (angles.magnitude() > kLargestAngle) return {-1, 1};
  const Interval ends = atEnds<kWave>(angles);
  const float lowMargin = kMargin + 2 * crossings(angles, crestPhase + 0.5);
  const float highMargin = kMargin + 2 * crossings(angles, crestPhase);
  return {firstLane(max(Float(ends.low - lowMargin), -1.0F)), firstLane(min(Float(ends.high + highMargin), 1.0F))};
}

/// Seen from the origin, a box spans the angles of its corners, unless it meets the cut along the negative x axis.
Interval angle(Interval y, Interval x) {
  const bool meetsCut = x.low <= 0 && y.contains(0);
  if (meetsCut || x.magnitude() + y.magnitude() > kLargestFloat / 2) {
    const float widest = x.low < 0 ? kPi : kPi / 2;
    return {y.low < 0 ? -widest : 0, y.high < 0 ? 0 : widest};
  }
  const Interval left = spanOf(firstLane(atan2(y.low, x.low)), firstLane(atan2(y.high, x.low)));
  const Interval right = spanOf(firstLane(atan2(y.low, x.high)), firstLane(atan2(y.high, x.high)));
  return padded(hull(left, right), kMargin);
}

/// A pattern strays from its value at a box's centre by no more than its steepest slope allows.
Interval pattern(Op op, const std::array<Interval, 3>& box) {
  const Interval whole{op == Op::kNoise ? -1.0F : 0.0F, 1};
  Vec3f centre, reach;
  for (int axis = 0; axis < 3; ++axis) {
    centre[axis] = box[axis].low + box[axis].width() / 2;
    reach[axis] = std::max(box[axis].high - centre[axis], centre[axis] - box[axis].low);
  }
  const float change = op == Op::kNoise ? kNoiseSlope * (reach.x + reach.y + reach.z) : std::sqrt(reach.length2());
  if (!(change < whole.width())) return whole;
  const float value = firstLane(op == Op::kNoise ? noise(broadcast(centre)) : voronoi(broadcast(centre)));
  return clamped(padded({value, value}, change + 20 * kMargin), whole.low, whole.high);
}

/// The result of a comparison. With a NaN it is false, and never itself a NaN.
HWY_INLINE ValueRange verdict(bool always, bool never, bool mayCompareNan) {
  return {always && !mayCompareNan ? 1.0F : 0.0F, never ? 0.0F : 1.0F, false};
}

HWY_INLINE ValueRange choice(const ValueRange& condition, const ValueRange& yes, const ValueRange& no) {
  if (!condition.numbers().contains(0)) return yes;
  if (condition.numbers().magnitude() == 0 && !condition.mayBeNan) return no;
  return toRange(hull(yes.numbers(), no.numbers()), yes.mayBeNan || no.mayBeNan);
}

HWY_INLINE ValueRange apply(Op op, const ValueRange& first, const ValueRange& second, const ValueRange& third) {
  const Interval a = first.numbers(), b = second.numbers(), c = third.numbers();
  const bool nan = first.mayBeNan || second.mayBeNan || third.mayBeNan;
  switch (op) {
    case Op::kAdd: return toRange(a + b, nan);
    case Op::kSubtract: return toRange(a - b, nan);
    case Op::kMultiply: return toRange(product(a, b), nan);
    case Op::kMultiplyAdd: return toRange(widened(product(a, b)) + c, nan);
    case Op::kDivide: return toRange(quotient(a, b), nan);
    case Op::kSquare: return toRange(atEnds<square>(absolute(a)), nan);
    case Op::kSqrt: return toRange(atEnds<sqrt>(clamped(a, 0, kInfinity)), nan || a.low < 0);
    case Op::kAbs: return toRange(absolute(a), nan);
    case Op::kMin: return {std::min(a.low, b.low), std::min(a.high, b.high), nan};
    case Op::kMax: return {std::max(a.low, b.low), std::max(a.high, b.high), nan};
    case Op::kFloor: return toRange(atEnds<floor>(a), nan);
    case Op::kMod: return toRange(remainder(a, b), nan || b.contains(0));
    case Op::kSquareWave: return toRange(squareWave(a), nan);
    case Op::kSmooth: return toRange(clamped(widened(atEnds<smoothstep>(a)), 0, kInfinity), nan);
    case Op::kSin: return toRange(wave<sin>(a, 0.25), nan || a.magnitude() > kLargestAngle);
    case Op::kCos: return toRange(wave<cos>(a, 0), nan || a.magnitude() > kLargestAngle);
    case Op::kAtan2: return toRange(angle(a, b), nan);
    case Op::kExp2: return toRange(clamped(widened(atEnds<exp2>(a)), 0, kInfinity), nan);
    case Op::kLog2: return toRange(widened(atEnds<log2>(clamped(a, 0, kInfinity))), nan);
    case Op::kLess: return verdict(a.high < b.low, a.low >= b.high, nan);
    case Op::kLessEqual: return verdict(a.high <= b.low, a.low > b.high, nan);
    case Op::kEqual: return verdict(hull(a, b).width() == 0, a.high < b.low || b.high < a.low, nan);
    case Op::kSelect: return choice(first, second, third);
    case Op::kNoise:
    case Op::kVoronoi:
    case Op::kLookUp: break;
  }
  return toRange(pattern(op, {a, b, c}), nan);
}

/// A look-up gives no NaN, whatever it is given.
void lookUp(const Lookup& lookup, ValueRange* slots) {
  LookupOperands<Interval> operands;
  for (size_t i = 0; i < operands.size(); ++i) {
    const ValueRange& operand = slots[lookup.operands[i]];
    operands[i] = operand.mayBeNan ? Interval::everything() : operand.numbers();
  }
  for (int i = 0; i < kChannelCount; ++i) {
    if (const auto slot = lookup.results[i]) slots[*slot] = toRange(boundLookup(lookup.sampler, operands, i));
  }
}

}  // namespace

Interval boundFirstOutput(const Program& program, const SurfaceBounds& bounds) {
  std::array<ValueRange, Program::kMaxSlots> slots;
  int filled = 0;
  for (const float value : program.constants) {
    slots[filled++] = std::isnan(value) ? ValueRange{0, 0, true} : toRange({value, value});
  }
  for (const Input& input : program.inputs) slots[filled++] = toRange(input.in(bounds));
  auto lookup = program.lookups.begin();
  for (const auto& [op, result, operands] : program.instructions) {
    if (op == Op::kLookUp) {
      lookUp(*lookup++, slots.data());
    } else {
      slots[result] = apply(op, slots[operands[0]], slots[operands[1]], slots[operands[2]]);
    }
  }
  const ValueRange& output = slots[program.outputs.front()];
  const Interval finite = clamped(output.numbers(), -kLargestResult, kLargestResult);
  return output.mayBeNan ? hull(finite, {0, 0}) : finite;
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(boundFirstOutput);

Interval boundOutput(const Program& program, const SurfaceBounds& bounds) {
  return HWY_DYNAMIC_DISPATCH(boundFirstOutput)(program, bounds);
}

}  // namespace olema
#endif
