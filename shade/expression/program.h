// A compiled expression: straight-line operations on single numbers.
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "core/surface_points.h"
#include "shade/texture/texture.h"

namespace olema {

/// Operations on up to three numbers a, b and c. Each passes a NaN on, but for the comparisons and `kSelect`.
enum class Op {
  kAdd,
  kSubtract,
  kMultiply,
  kMultiplyAdd,  ///< a * b + c, rounded once.
  kDivide,
  kSquare,
  kSqrt,
  kAbs,
  kMin,
  kMax,
  kFloor,
  kMod,         ///< Between 0 and b.
  kSquareWave,  ///< 1 where floor(a) is even, and -1 where it is odd.
  kSmooth,      ///< smoothstep(0, 1, a).
  kSin,
  kCos,
  kAtan2,
  kExp2,
  kLog2,
  kLess,  ///< Comparisons give 1 or 0.
  kLessEqual,
  kEqual,
  kSelect,  ///< c where a is 0, else b.
  kNoise,
  kVoronoi,
  kLookUp,  ///< Stands for the next of a program's look-ups, which has its own operands and results.
};
/// Those on numbers alone.
constexpr int kOpCount = int(Op::kLookUp);

/// One coordinate of a surface, or its step in one direction.
struct Input {
  enum class Variable { kObjectPosition, kPosition, kUv, kSecondUv, kNormal, kColor, kAlpha, kTangent };

  [[nodiscard]] bool hasSteps() const { return variable < Variable::kNormal && !direction; }

  /// Its column in SurfacePoints, or its range in SurfaceBounds.
  template <class Surface>
  [[nodiscard]] auto& in(Surface& surface) const {
    switch (variable) {
      case Variable::kNormal: return surface.normal[axis];
      case Variable::kColor: return surface.color[axis];
      case Variable::kAlpha: return surface.alpha;
      case Variable::kTangent: return surface.tangent[axis];
      default: return direction ? placeIn(surface.steps[*direction]) : placeIn(surface);
    }
  }

  Variable variable = Variable::kObjectPosition;
  int axis = 0;
  std::optional<int> direction = std::nullopt;  ///< For a step.

 private:
  template <class Places>
  [[nodiscard]] auto& placeIn(Places& places) const {
    if (variable == Variable::kObjectPosition) return places.objectPosition[axis];
    if (variable == Variable::kPosition) return places.position[axis];
    return variable == Variable::kUv ? places.uv[axis] : places.secondUv[axis];
  }
};

/// The columns that `inputs` are in.
inline SurfaceInputs columnsOf(const std::vector<Input>& inputs) {
  SurfaceInputs marked;
  for (const Input& input : inputs) {
    // In the order of the variables.
    const std::array values{&marked.objectPosition, &marked.position, &marked.uv,    &marked.secondUv,
                            &marked.normal,         &marked.color,    &marked.alpha, &marked.tangent};
    const std::array steps{&marked.steps.objectPosition, &marked.steps.position, &marked.steps.uv,
                           &marked.steps.secondUv};
    *(input.direction ? steps[size_t(input.variable)] : values[size_t(input.variable)]) = true;
  }
  return marked;
}

struct Lookup {
  Sampler sampler;
  LookupOperands<int> operands;                             ///< Slots.
  std::array<std::optional<int>, kChannelCount> results{};  ///< Slots, for the channels that are read.
};

struct Instruction {
  Op op;
  int result;                   ///< A slot, which may be an operand's too.
  std::array<int, 3> operands;  ///< Slots; those that `op` does not read repeat the first.
};

/// Values live in numbered slots: first the constants, then the inputs, then the instructions' results.
struct Program {
  /// Lets a program run in memory on the stack.
  static constexpr int kMaxSlots = 4096;

  std::vector<float> constants;
  std::vector<Input> inputs;
  std::vector<Instruction> instructions;
  std::vector<Lookup> lookups;
  std::vector<int> outputs;  ///< Slots.
  int slotCount = 0;
};

/// Shading clamps its results to this, whose square is still a float.
constexpr float kLargestResult = 1e18F;

/// What leaves the shading stage in place of `value`.
inline float finiteResult(float value) {
  return std::isnan(value) ? 0 : std::clamp(value, -kLargestResult, kLargestResult);
}

}  // namespace olema
