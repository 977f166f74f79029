// The functions that expressions can call, each written in terms of a program's few operations. Where there is a
// choice, an argument appears once in the formula, which keeps interval arithmetic tight.
#include "shade/expression/functions.h"

#include <numbers>
#include <string>

namespace olema {
namespace {

using Arguments = std::span<const Value>;

Value abs(const Value& x) { return each(Op::kAbs, x); }
Value floor(const Value& x) { return each(Op::kFloor, x); }
Value ceil(const Value& x) { return -floor(-x); }
Value sqrt(const Value& x) { return each(Op::kSqrt, x); }
Value exp(const Value& x) { return each(Op::kExp2, x * std::numbers::log2e_v<float>); }
Value log(const Value& x) { return each(Op::kLog2, x) * std::numbers::ln2_v<float>; }
Value mod(const Value& x, const Value& y) { return each(Op::kMod, x, y); }
Value atan2(const Value& y, const Value& x) { return each(Op::kAtan2, y, x); }
Value sign(const Value& x) { return (0 < x) - (x < 0); }
Value clamp(const Value& x, const Value& low, const Value& high) {
  return each(Op::kMin, each(Op::kMax, x, low), high);
}

/// sqrt(1 - x * x), without its loss of precision near 1.
Value otherLeg(const Value& x) { return sqrt((1 - x) * (1 + x)); }

Value roundEven(const Value& x) {
  const Value rounded = floor(x + 0.5F);
  return rounded - equal(rounded - x, 0.5F) * mod(rounded, 2);
}

Value wholePower(const Value& x, int exponent) {
  if (exponent < 0) return 1 / wholePower(x, -exponent);
  if (exponent == 0) return x * 0 + 1;
  const Value root = wholePower(x, exponent / 2);
  return exponent % 2 == 0 ? root * root : root * root * x;
}

/// Multiplying out a fixed whole exponent is faster and more precise, and allows a negative base.
Value pow(const Value& x, const Value& y) {
  constexpr float kLargestWholeExponent = 1024;
  const float fixed = y[0].constant;
  if (y.size() == 1 && y[0].isConstant() && fixed == std::floor(fixed) && std::abs(fixed) <= kLargestWholeExponent) {
    return wholePower(x, int(fixed));
  }
  return each(Op::kExp2, each(Op::kLog2, x) * y);
}

Value mix(const Value& a, const Value& b, const Value& t) {
  return a[0].isConstant() && b[0].isConstant() ? a + (b - a) * t : a * (1 - t) + b * t;
}

Value sum(const Value& v) {
  Value total = 0;
  for (int i = 0; i < v.size(); ++i) total = total + v[i];
  return total;
}

Value length(const Value& v) { return v.size() == 1 ? abs(v) : sqrt(dot(v, v)); }

Value refract(const Value& incident, const Value& normal, const Value& eta) {
  const Value cosine = dot(normal, incident);
  const Value k = 1 - eta * eta * (1 - cosine * cosine);
  return choose(k < 0, 0, eta * incident - (eta * cosine + sqrt(k)) * normal);
}

Value vector(int size, Arguments parts) {
  const Value joined = Value::join(parts);
  if (joined.size() == 1) return Value::join(std::vector(size, joined));
  if (joined.size() == size) return joined;
  throw ExpressionError("expected " + std::to_string(size) + " components, not " + std::to_string(joined.size()));
}

Value pattern(Op op, const Value& where) {
  const Value point = where.padded();
  return each(op, point[0], point[1], point[2]);
}

/// fbm(point, octaves, lacunarity, gain). A fraction of an octave fades in, so that the count can be animated.
Value fbm(Arguments arguments) {
  constexpr int kMostOctaves = 16;
  const auto optional = [&](size_t i, float usual) { return i < arguments.size() ? arguments[i] : usual; };
  const Value octaves = optional(1, 4), lacunarity = optional(2, 2), gain = optional(3, 0.5F);
  const float count = octaves[0].constant;
  if (octaves.size() != 1 || !octaves[0].isConstant() || !(count >= 1 && count <= kMostOctaves)) {
    throw ExpressionError("'fbm' takes 1 to " + std::to_string(kMostOctaves) + " octaves, the same at every point");
  }
  // Noise is 0 on its lattice, so each octave is shifted off the lattice of the one before.
  const Value shift = Value::join(std::array<Value, 3>{17.31F, 5.73F, 11.47F});
  Value point = arguments[0].padded(), amplitude = 1, total = 0, totalWeight = 0;
  for (int octave = 0; float(octave) < count; ++octave) {
    const Value weight = amplitude * std::min(count - float(octave), 1.0F);
    total = total + weight * pattern(Op::kNoise, point);
    totalWeight = totalWeight + abs(weight);
    point = point * lacunarity + shift;
    amplitude = amplitude * gain;
  }
  return total * (1 / totalWeight);
}

/// Floors and cubes lie exactly on cell walls, where rounding would pick a side at random, so the walls are nudged.
Value checker(const Value& point) {
  const Value waves = each(Op::kSquareWave, point + 0x1p-13F);
  Value product = 1;
  for (int i = 0; i < waves.size(); ++i) product = product * waves[i];
  return 0.5F - 0.5F * product;
}

template <Op kOp>
Value primitive(Arguments a) {
  return each(kOp, a.front(), a.back());
}

template <Value (*kFunction)(const Value&)>
Value unary(Arguments a) {
  return kFunction(a[0]);
}

constexpr auto kFunctions = std::to_array<Function>({
    {"radians", 1, 1, [](Arguments a) { return a[0] * (kPi / 180); }},
    {"degrees", 1, 1, [](Arguments a) { return a[0] * (180 / kPi); }},
    {"sin", 1, 1, primitive<Op::kSin>},
    {"cos", 1, 1, primitive<Op::kCos>},
    {"tan", 1, 1, [](Arguments a) { return each(Op::kSin, a[0]) / each(Op::kCos, a[0]); }},
    {"asin", 1, 1, [](Arguments a) { return atan2(a[0], otherLeg(a[0])); }},
    {"acos", 1, 1, [](Arguments a) { return atan2(otherLeg(a[0]), a[0]); }},
    {"atan", 1, 2, [](Arguments a) { return atan2(a[0], a.size() == 2 ? a[1] : 1); }},
    {"sinh", 1, 1, [](Arguments a) { return (exp(a[0]) - exp(-a[0])) * 0.5F; }},
    {"cosh", 1, 1, [](Arguments a) { return (exp(a[0]) + exp(-a[0])) * 0.5F; }},
    {"tanh", 1, 1, [](Arguments a) { return 1 - 2 / (exp(2 * a[0]) + 1); }},
    {"asinh", 1, 1, [](Arguments a) { return sign(a[0]) * log(abs(a[0]) + sqrt(a[0] * a[0] + 1)); }},
    {"acosh", 1, 1, [](Arguments a) { return log(a[0] + sqrt((a[0] - 1) * (a[0] + 1))); }},
    {"atanh", 1, 1, [](Arguments a) { return log((1 + a[0]) / (1 - a[0])) * 0.5F; }},

    {"pow", 2, 2, [](Arguments a) { return pow(a[0], a[1]); }},
    {"exp", 1, 1, unary<exp>},
    {"log", 1, 1, unary<log>},
    {"exp2", 1, 1, primitive<Op::kExp2>},
    {"log2", 1, 1, primitive<Op::kLog2>},
    {"sqrt", 1, 1, unary<sqrt>},
    {"inversesqrt", 1, 1, [](Arguments a) { return 1 / sqrt(a[0]); }},

    {"abs", 1, 1, unary<abs>},
    {"sign", 1, 1, unary<sign>},
    {"floor", 1, 1, unary<floor>},
    {"ceil", 1, 1, unary<ceil>},
    {"trunc", 1, 1, [](Arguments a) { return choose(a[0] < 0, ceil(a[0]), floor(a[0])); }},
    {"round", 1, 1, [](Arguments a) { return floor(a[0] + 0.5F); }},
    {"roundEven", 1, 1, unary<roundEven>},
    {"fract", 1, 1, [](Arguments a) { return mod(a[0], 1); }},
    {"mod", 2, 2, primitive<Op::kMod>},
    {"min", 2, 2, primitive<Op::kMin>},
    {"max", 2, 2, primitive<Op::kMax>},
    {"clamp", 3, 3, [](Arguments a) { return clamp(a[0], a[1], a[2]); }},
    {"mix", 3, 3, [](Arguments a) { return mix(a[0], a[1], a[2]); }},
    {"step", 2, 2, primitive<Op::kLessEqual>},
    {"smoothstep", 3, 3, [](Arguments a) { return each(Op::kSmooth, (a[2] - a[0]) / (a[1] - a[0])); }},
    {"fma", 3, 3, [](Arguments a) { return a[0] * a[1] + a[2]; }},

    {"vec2", 1, 2, [](Arguments a) { return vector(2, a); }},
    {"vec3", 1, 3, [](Arguments a) { return vector(3, a); }},
    {"any", 1, 1, [](Arguments a) { return 0 < sum(abs(a[0])); }},
    {"all", 1, 1, [](Arguments a) { return equal(sum(equal(a[0], 0)), 0); }},
    {"length", 1, 1, unary<length>},
    {"distance", 2, 2, [](Arguments a) { return length(a[0] - a[1]); }},
    {"dot", 2, 2, [](Arguments a) { return dot(a[0], a[1]); }},
    {"cross", 2, 2, [](Arguments a) { return cross(a[0], a[1]); }},
    {"normalize", 1, 1, unary<normalize>},
    {"faceforward", 3, 3, [](Arguments a) { return choose(dot(a[2], a[1]) < 0, a[0], -a[0]); }},
    {"reflect", 2, 2, [](Arguments a) { return a[0] - 2 * dot(a[1], a[0]) * a[1]; }},
    {"refract", 3, 3, [](Arguments a) { return refract(a[0], a[1], a[2]); }},

    {"noise", 1, 1, [](Arguments a) { return pattern(Op::kNoise, a[0]); }},
    {"fbm", 1, 4, fbm},
    {"voronoi", 1, 1, [](Arguments a) { return pattern(Op::kVoronoi, a[0]); }},
    {"checker", 1, 1, unary<checker>},
});

}  // namespace

Value dot(const Value& a, const Value& b) { return sum(a * b); }

/// Zero stays zero. The clamp gives a finite bound to a box round the origin.
Value normalize(const Value& v) { return clamp(v / each(Op::kMax, length(v), 1e-30F), -1, 1); }

Value cross(const Value& a, const Value& b) {
  if (a.size() != 3 || b.size() != 3) throw ExpressionError("'cross' takes vectors of 3 components");
  const auto minor = [&](int i, int j) { return Value(a[i]) * b[j] - Value(a[j]) * b[i]; };
  return Value::join(std::array{minor(1, 2), minor(2, 0), minor(0, 1)});
}

std::span<const Function> builtInFunctions() { return kFunctions; }

}  // namespace olema
