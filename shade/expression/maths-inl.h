// Elementary functions on lanes, good to a few units in the last place. Each reduces its argument to a short range and
// sums a Taylor series there, in exactly rounded steps, so that all targets agree. A NaN gives a NaN.
#if defined(OLEMA_SHADE_MATHS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_SHADE_MATHS_INL_H
#undef OLEMA_SHADE_MATHS_INL_H
#else
#define OLEMA_SHADE_MATHS_INL_H
#endif

#include <limits>
#include <numbers>

#include "core/simd/simd-inl.h"
#include "shade/expression/program.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

constexpr float kInfinity = std::numeric_limits<float>::infinity();

/// Adding this rounds a float below 2^22 to a whole number, and leaves that number in the low bits of the sum.
constexpr float kRounder = 0x1.8p23F;

HWY_INLINE Mask isNan(Float x) { return {hn::IsNaN(x.raw)}; }
HWY_INLINE Float square(Float x) { return x * x; }

/// As `clamp`, but a NaN stays a NaN on every architecture.
HWY_INLINE Float confine(Float x, Float low, Float high) { return select(x < low, low, select(x > high, high, x)); }

HWY_INLINE Float finiteResult(Float x) { return select(isNan(x), 0.0F, clamp(x, -kLargestResult, kLargestResult)); }

HWY_INLINE Float smoothstep(Float x) {
  const Float t = confine(x, 0.0F, 1.0F);
  return t * t * fma(t, -2.0F, 3.0F);
}

/// Rounding could leave the remainder just outside its range, so it is confined.
HWY_INLINE Float mod(Float x, Float y) { return confine(fma(-floor(x / y), y, x), min(y, 0.0F), max(y, 0.0F)); }

/// The coefficients start with the constant term.
template <class... Rest>
HWY_INLINE Float polynomial(Float x, double first, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return float(first);
  } else {
    return fma(polynomial(x, rest...), x, float(first));
  }
}

/// sin(x - halfTurns * pi), for an angle within a quarter turn of 0; negated if the lowest bit of `parity` is set.
HWY_INLINE Float reducedSin(Float x, Float halfTurns, Int parity) {
  constexpr auto kRestOfPi = float(std::numbers::pi - double(kPi));
  const Float r = fma(halfTurns, -kRestOfPi, fma(halfTurns, -kPi, x));
  const Float r2 = r * r;
  // The last term is a little smaller than 1 / 11!, which makes up for those left out and lets the crests reach 1.
  const Float tail = polynomial(r2, -1. / 6, 1. / 120, -1. / 5040, 1. / 362880, -1. / 40800000);
  return confine(floatFromBits(bitsOf(fma(r * r2, tail, r)) ^ (parity << 31)), -1.0F, 1.0F);
}

/// `sin` and `cos` are accurate up to here. Beyond it they only stay between -1 and 1.
constexpr float kLargestAngle = 1e6F;

HWY_INLINE Float sin(Float x) {
  const Float rounded = fma(x, 1 / kPi, kRounder);
  return reducedSin(x, rounded - kRounder, bitsOf(rounded));
}

HWY_INLINE Float cos(Float x) {
  const Float rounded = fma(x, 1 / kPi, 0.5F) + kRounder;
  return reducedSin(x, rounded - kRounder - 0.5F, bitsOf(rounded));
}

/// The angle of the point (x, y), from -pi to pi; 0 at the origin. The sign of a zero is ignored.
HWY_INLINE Float atan2(Float y, Float x) {
  const Mask steep = abs(y) > abs(x);
  const Float rise = select(steep, abs(x), abs(y)), run = select(steep, abs(y), abs(x));
  // Past tan(pi / 8) the series is slow, so the angle is measured from the diagonal instead.
  const Mask diagonal = rise > run * (std::numbers::sqrt2_v<float> - 1);
  const Float t = select(diagonal, rise - run, rise) / select(diagonal, rise + run, select(run == 0.0F, 1.0F, run));
  const Float series = polynomial(t * t, 1., -1. / 3, 1. / 5, -1. / 7, 1. / 9, -1. / 11, 1. / 13, -1. / 15);
  const Float inOctant = fma(t, series, select(diagonal, kPi / 4, Float(0.0F)));
  const Float inQuadrant = select(steep, kPi / 2 - inOctant, inOctant);
  const Float inHalf = select(x < 0.0F, kPi - inQuadrant, inQuadrant);
  return select(y < 0.0F, -inHalf, inHalf);
}

/// Exact for whole numbers. 0 below -126.5, and infinite above 127.5.
HWY_INLINE Float exp2(Float x) {
  const Float exponent = confine(x, -127.0F, 128.0F);
  const Float rounded = exponent + kRounder;
  const Float r = (exponent - (rounded - kRounder)) * std::numbers::ln2_v<float>;
  const Float wholePower = floatFromBits((bitsOf(rounded) + Int(127)) << 23);
  return wholePower * polynomial(r, 1., 1., 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040);
}

/// Exact for powers of two. Subnormal numbers count as 0.
HWY_INLINE Float log2(Float x) {
  const Int exponent = (bitsOf(x) - bitsOf(std::numbers::sqrt2_v<float> / 2)) >> 23;
  const Float nearOne = floatFromBits(bitsOf(x) - (exponent << 23));
  const Float s = (nearOne - 1.0F) / (nearOne + 1.0F);
  const Float naturalLog = s * polynomial(s * s, 2., 2. / 3, 2. / 5, 2. / 7, 2. / 9);
  const Float usual = fma(naturalLog, std::numbers::log2e_v<float>, toFloat(exponent));
  const Float tooSmall = select(x < 0.0F, std::numeric_limits<float>::quiet_NaN(), Float(-kInfinity));
  return select(x < std::numeric_limits<float>::min(), tooSmall, select(x < kInfinity, usual, x));
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
