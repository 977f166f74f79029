// Runs a program over a batch of points. Each instruction loops over a block of them, which spreads the cost of
// decoding it and gives the CPU independent work to overlap.
#include "shade/expression/interpreter.h"

#include <utility>

#include "shade/texture/texture_filter.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shade/expression/interpreter.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/simd-inl.h"
#include "shade/expression/maths-inl.h"
#include "shade/expression/noise-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

HWY_INLINE Float truth(Mask mask) { return select(mask, Float(1.0F), Float(0.0F)); }

HWY_INLINE Float apply(Op op, Float a, Float b, Float c) {
  switch (op) {
    case Op::kAdd: return a + b;
    case Op::kSubtract: return a - b;
    case Op::kMultiply: return a * b;
    case Op::kMultiplyAdd: return fma(a, b, c);
    case Op::kDivide: return a / b;
    case Op::kSquare: return square(a);
    case Op::kSqrt: return sqrt(a);
    case Op::kAbs: return abs(a);
    case Op::kMin: return select((a < b) | isNan(a), a, b);
    case Op::kMax: return select((a > b) | isNan(a), a, b);
    case Op::kFloor: return floor(a);
    case Op::kMod: return mod(a, b);
    case Op::kSquareWave: return fma(mod(floor(a), 2.0F), -2.0F, 1.0F);
    case Op::kSmooth: return smoothstep(a);
    case Op::kSin: return sin(a);
    case Op::kCos: return cos(a);
    case Op::kAtan2: return atan2(a, b);
    case Op::kExp2: return exp2(a);
    case Op::kLog2: return log2(a);
    case Op::kLess: return truth(a < b);
    case Op::kLessEqual: return truth(a <= b);
    case Op::kEqual: return truth(a == b);
    case Op::kSelect: return select(a == 0.0F, c, b);
    case Op::kNoise: return noise({a, b, c});
    case Op::kVoronoi:
    case Op::kLookUp: break;
  }
  return voronoi({a, b, c});
}

HWY_INLINE Float read(const Register& from, int i) { return load(from.values + (i & from.indexMask)); }

/// The memory of a running program. The more slots it has the shorter its blocks, so that they stay in the L1 cache.
class Registers {
 public:
  explicit Registers(const Program& program) : constantCount_(int(program.constants.size())) {
    const int varying = std::max(program.slotCount - constantCount_, 1);
    blockSize_ = std::max(kCachedFloats / kMaxLanes / varying, 1) * kMaxLanes;
    for (int slot = 0; slot < constantCount_; ++slot) store(Float(program.constants[slot]), (*this)[slot].values);
  }

  [[nodiscard]] int blockSize() const { return blockSize_; }

  HWY_INLINE Register operator[](int slot) {
    if (slot < constantCount_) return {&memory_[slot * kMaxLanes], 0};
    return {&memory_[constantCount_ * kMaxLanes + (slot - constantCount_) * blockSize_], ~0};
  }

 private:
  static constexpr int kCachedFloats = 3072;

  int constantCount_, blockSize_;
  alignas(64) std::array<float, Program::kMaxSlots * kMaxLanes + kCachedFloats> memory_;
};

template <Op kOp>
void execute(const Instruction& instruction, Registers& registers, int count) {
  const auto [first, second, third] = instruction.operands;
  const Register a = registers[first], b = registers[second], c = registers[third];
  float* result = registers[instruction.result].values;
  for (int i = 0; i < count; i += kLanes) store(apply(kOp, read(a, i), read(b, i), read(c, i)), result + i);
}

void lookUp(const Lookup& lookup, Registers& registers, int count) {
  LookupOperands<Register> operands;
  for (size_t i = 0; i < operands.size(); ++i) operands[i] = registers[lookup.operands[i]];
  std::array<float*, kChannelCount> channels{};
  for (int i = 0; i < kChannelCount; ++i) {
    if (const auto slot = lookup.results[i]) channels[i] = registers[*slot].values;
  }
  filterTexture(lookup.sampler, operands, count, channels);
}

template <int... kOps>
constexpr auto executors(std::integer_sequence<int, kOps...> /*ops*/) {
  return std::array{&execute<Op(kOps)>...};
}
constexpr auto kExecutors = executors(std::make_integer_sequence<int, kOpCount>());

/// Lanes past the last point become 0: they might hold subnormal numbers, which are slow on some CPUs.
HWY_INLINE void readInput(const float* from, int count, float* to) {
  int i = 0;
  for (; i + kLanes <= count; i += kLanes) store(load(from + i), to + i);
  if (i < count) store(select(firstLanes(count - i), load(from + i), 0.0F), to + i);
}

HWY_INLINE void writeOutput(Register from, int count, float* to) {
  for (int i = 0; i < count; i += kLanes) store(finiteResult(read(from, i)), to + i);
}

}  // namespace

void interpretBatch(const Program& program, const SurfacePoints& points, Column* results, Column* last) {
  Registers registers(program);
  for (int first = 0; first < points.count; first += registers.blockSize()) {
    const int count = std::min(registers.blockSize(), points.count - first);
    int slot = int(program.constants.size());
    for (const Input& input : program.inputs) readInput(&input.in(points)[first], count, registers[slot++].values);
    auto lookup = program.lookups.begin();
    for (const Instruction& instruction : program.instructions) {
      if (instruction.op == Op::kLookUp) {
        lookUp(*lookup++, registers, count);
      } else {
        kExecutors[int(instruction.op)](instruction, registers, count);
      }
    }
    for (size_t i = 0; i < program.outputs.size(); ++i) {
      Column& to = last != nullptr && i + 1 == program.outputs.size() ? *last : results[i];
      writeOutput(registers[program.outputs[i]], count, &to[first]);
    }
  }
}

float computeOne(Op op, float a, float b, float c) { return firstLane(apply(op, a, b, c)); }

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(interpretBatch);
HWY_EXPORT(computeOne);

void interpret(const Program& program, const SurfacePoints& points, Column* results, Column* last) {
  HWY_DYNAMIC_DISPATCH(interpretBatch)(program, points, results, last);
}

float compute(Op op, float a, float b, float c) { return HWY_DYNAMIC_DISPATCH(computeOne)(op, a, b, c); }

}  // namespace olema
#endif
