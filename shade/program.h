// A compiled expression: straight-line operations on single numbers.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "core/surface_points.h"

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
  kMod,     ///< Between 0 and b.
  kSmooth,  ///< smoothstep(0, 1, a).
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
};
constexpr int kOpCount = int(Op::kVoronoi) + 1;

/// One coordinate of a surface.
struct Input {
  enum class Variable { kObjectPosition, kPosition, kNormal, kUv, kColor };

  /// Its column in SurfacePoints, or its range in SurfaceBounds.
  template <class Surface>
  [[nodiscard]] const auto& in(const Surface& surface) const {
    switch (variable) {
      case Variable::kObjectPosition: return surface.objectPosition[axis];
      case Variable::kPosition: return surface.position[axis];
      case Variable::kNormal: return surface.normal[axis];
      case Variable::kUv: return surface.uv[axis];
      case Variable::kColor: break;
    }
    return surface.color[axis];
  }

  Variable variable = Variable::kObjectPosition;
  int axis = 0;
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

  [[nodiscard]] SurfaceInputs surfaceInputs() const {
    const auto reads = [&](Input::Variable variable) {
      return std::ranges::any_of(inputs, [&](const Input& input) { return input.variable == variable; });
    };
    using enum Input::Variable;
    return {reads(kObjectPosition), reads(kPosition), reads(kNormal), reads(kUv), reads(kColor)};
  }

  std::vector<float> constants;
  std::vector<Input> inputs;
  std::vector<Instruction> instructions;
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
