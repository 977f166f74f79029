// Vectors of lanes with operators, so that kernels read as maths. Like every -inl.h file, this is compiled once for
// each SIMD target, into that target's namespace. Each operation is exactly rounded, so all targets agree.
#if defined(OLEMA_CORE_SIMD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_CORE_SIMD_INL_H
#undef OLEMA_CORE_SIMD_INL_H
#else
#define OLEMA_CORE_SIMD_INL_H
#endif

#include <hwy/highway.h>

#include <cstdint>

#include "core/math.h"
#include "core/surface_points.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using FloatTag = hn::CappedTag<float, kMaxLanes>;
using IntTag = hn::RebindToSigned<FloatTag>;
using UnsignedTag = hn::RebindToUnsigned<FloatTag>;
constexpr int kLanes = int(hn::MaxLanes(FloatTag()));

struct Float {
  Float() = default;
  HWY_INLINE Float(hn::Vec<FloatTag> lanes) : raw(lanes) {}
  HWY_INLINE Float(float value) : raw(hn::Set(FloatTag(), value)) {}
  hn::Vec<FloatTag> raw;
};

/// Arithmetic wraps round.
struct Int {
  Int() = default;
  HWY_INLINE Int(hn::Vec<IntTag> lanes) : raw(lanes) {}
  HWY_INLINE Int(int32_t value) : raw(hn::Set(IntTag(), value)) {}
  hn::Vec<IntTag> raw;
};

struct Mask {
  hn::Mask<FloatTag> raw;
};

// Memory. No alignment is needed.
HWY_INLINE Float load(const float* from) { return hn::LoadU(FloatTag(), from); }
HWY_INLINE Int load(const int32_t* from) { return hn::LoadU(IntTag(), from); }
HWY_INLINE void store(Float value, float* to) { hn::StoreU(value.raw, FloatTag(), to); }
HWY_INLINE void store(Int value, int32_t* to) { hn::StoreU(value.raw, IntTag(), to); }
HWY_INLINE Float gather(const float* table, Int index) { return hn::GatherIndex(FloatTag(), table, index.raw); }
HWY_INLINE Int gather(const int32_t* table, Int index) { return hn::GatherIndex(IntTag(), table, index.raw); }
HWY_INLINE void storeColors(Float r, Float g, Float b, Float a, Rgba* to) {
  hn::StoreInterleaved4(r.raw, g.raw, b.raw, a.raw, FloatTag(), &to->r);
}

// Masks.
HWY_INLINE Mask toMask(hn::Mask<IntTag> mask) { return {hn::RebindMask(FloatTag(), mask)}; }
HWY_INLINE Mask operator&(Mask a, Mask b) { return {hn::And(a.raw, b.raw)}; }
HWY_INLINE Mask operator|(Mask a, Mask b) { return {hn::Or(a.raw, b.raw)}; }
HWY_INLINE Mask operator^(Mask a, Mask b) { return {hn::Xor(a.raw, b.raw)}; }
HWY_INLINE Mask operator!(Mask a) { return {hn::Not(a.raw)}; }
HWY_INLINE bool any(Mask mask) { return !hn::AllFalse(FloatTag(), mask.raw); }
HWY_INLINE bool all(Mask mask) { return hn::AllTrue(FloatTag(), mask.raw); }
HWY_INLINE Float select(Mask mask, Float yes, Float no) { return hn::IfThenElse(mask.raw, yes.raw, no.raw); }
HWY_INLINE Int select(Mask mask, Int yes, Int no) {
  return hn::IfThenElse(hn::RebindMask(IntTag(), mask.raw), yes.raw, no.raw);
}

// Floats.
HWY_INLINE Float operator+(Float a, Float b) { return hn::Add(a.raw, b.raw); }
HWY_INLINE Float operator-(Float a, Float b) { return hn::Sub(a.raw, b.raw); }
HWY_INLINE Float operator*(Float a, Float b) { return hn::Mul(a.raw, b.raw); }
HWY_INLINE Float operator/(Float a, Float b) { return hn::Div(a.raw, b.raw); }
HWY_INLINE Float operator-(Float a) { return hn::Neg(a.raw); }
HWY_INLINE Mask operator==(Float a, Float b) { return {hn::Eq(a.raw, b.raw)}; }
HWY_INLINE Mask operator<(Float a, Float b) { return {hn::Lt(a.raw, b.raw)}; }
HWY_INLINE Mask operator<=(Float a, Float b) { return {hn::Le(a.raw, b.raw)}; }
HWY_INLINE Mask operator>(Float a, Float b) { return b < a; }
HWY_INLINE Mask operator>=(Float a, Float b) { return b <= a; }
/// What `min` and `max` make of a NaN depends on the architecture.
HWY_INLINE Float min(Float a, Float b) { return hn::Min(a.raw, b.raw); }
HWY_INLINE Float max(Float a, Float b) { return hn::Max(a.raw, b.raw); }
HWY_INLINE Float clamp(Float a, Float low, Float high) { return min(max(a, low), high); }
HWY_INLINE Float abs(Float a) { return hn::Abs(a.raw); }
HWY_INLINE Float floor(Float a) { return hn::Floor(a.raw); }
HWY_INLINE Float ceil(Float a) { return hn::Ceil(a.raw); }
HWY_INLINE Float sqrt(Float a) { return hn::Sqrt(a.raw); }
HWY_INLINE float minOfLanes(Float a) { return hn::GetLane(hn::MinOfLanes(FloatTag(), a.raw)); }
HWY_INLINE float maxOfLanes(Float a) { return hn::GetLane(hn::MaxOfLanes(FloatTag(), a.raw)); }
HWY_INLINE float firstLane(Float a) { return hn::GetLane(a.raw); }

/// a * b + c, rounded once.
HWY_INLINE Float fma(Float a, Float b, Float c) {
#if HWY_TARGET == HWY_SCALAR
  return float(double(firstLane(a)) * firstLane(b) + firstLane(c));
#else
  return hn::MulAdd(a.raw, b.raw, c.raw);
#endif
}
HWY_INLINE Float lerp(Float a, Float b, Float t) { return fma(b - a, t, a); }

// Integers.
HWY_INLINE Int operator+(Int a, Int b) { return hn::Add(a.raw, b.raw); }
HWY_INLINE Int operator-(Int a, Int b) { return hn::Sub(a.raw, b.raw); }
HWY_INLINE Int operator*(Int a, Int b) {
  return hn::BitCast(IntTag(), hn::Mul(hn::BitCast(UnsignedTag(), a.raw), hn::BitCast(UnsignedTag(), b.raw)));
}
HWY_INLINE Int operator&(Int a, Int b) { return hn::And(a.raw, b.raw); }
HWY_INLINE Int operator|(Int a, Int b) { return hn::Or(a.raw, b.raw); }
HWY_INLINE Int operator^(Int a, Int b) { return hn::Xor(a.raw, b.raw); }
HWY_INLINE Int operator<<(Int a, int bits) { return hn::ShiftLeftSame(a.raw, bits); }
/// Keeps the sign.
HWY_INLINE Int operator>>(Int a, int bits) { return hn::ShiftRightSame(a.raw, bits); }
HWY_INLINE Int shiftInZeros(Int a, int bits) {
  return hn::BitCast(IntTag(), hn::ShiftRightSame(hn::BitCast(UnsignedTag(), a.raw), bits));
}
HWY_INLINE Mask operator==(Int a, Int b) { return toMask(hn::Eq(a.raw, b.raw)); }
HWY_INLINE Mask operator<(Int a, Int b) { return toMask(hn::Lt(a.raw, b.raw)); }
HWY_INLINE Mask operator>(Int a, Int b) { return b < a; }
HWY_INLINE Int min(Int a, Int b) { return hn::Min(a.raw, b.raw); }
HWY_INLINE Int max(Int a, Int b) { return hn::Max(a.raw, b.raw); }
HWY_INLINE Int clamp(Int a, Int low, Int high) { return min(max(a, low), high); }
HWY_INLINE int minOfLanes(Int a) { return hn::GetLane(hn::MinOfLanes(IntTag(), a.raw)); }
HWY_INLINE int maxOfLanes(Int a) { return hn::GetLane(hn::MaxOfLanes(IntTag(), a.raw)); }
HWY_INLINE int firstLane(Int a) { return hn::GetLane(a.raw); }
/// Each lane by its own count, from 0 to 31.
HWY_INLINE Int operator<<(Int a, Int bits) {
  return hn::BitCast(IntTag(), hn::Shl(hn::BitCast(UnsignedTag(), a.raw), hn::BitCast(UnsignedTag(), bits.raw)));
}
HWY_INLINE Int laneIndices() { return hn::Iota(IntTag(), 0); }
HWY_INLINE Mask firstLanes(int count) { return laneIndices() < Int(count); }

// Conversions.
HWY_INLINE Float toFloat(Int a) { return hn::ConvertTo(FloatTag(), a.raw); }
HWY_INLINE Int bitsOf(Float a) { return hn::BitCast(IntTag(), a.raw); }
HWY_INLINE Float floatFromBits(Int a) { return hn::BitCast(FloatTag(), a.raw); }
/// Ties go to the even neighbour. The result for a NaN, or beyond 32 bits, depends on the target.
HWY_INLINE Int roundToInt(Float a) {
#if HWY_TARGET == HWY_AVX3
  return hn::Vec<IntTag>{_mm512_cvtps_epi32(a.raw.raw)};
#elif HWY_TARGET == HWY_AVX2
  return hn::Vec<IntTag>{_mm256_cvtps_epi32(a.raw.raw)};
#elif HWY_TARGET == HWY_SCALAR
  return int32_t(__builtin_lrintf(firstLane(a)));
#else
  return hn::NearestInt(a.raw);
#endif
}

/// The least and greatest value that each lane has seen. NaNs are passed over on x86.
struct Range {
  HWY_INLINE Range() : low(std::numeric_limits<float>::infinity()), high(-std::numeric_limits<float>::infinity()) {}
  HWY_INLINE void include(Float value) {
    low = min(value, low);
    high = max(value, high);
  }
  [[nodiscard]] HWY_INLINE Interval overLanes() const { return {minOfLanes(low), maxOfLanes(high)}; }

  Float low, high;
};

/// A point, direction or colour in each lane.
struct Float3 {
  Float x, y, z;
};

HWY_INLINE Float3 broadcast(const Vec3f& v) { return {v.x, v.y, v.z}; }
HWY_INLINE Float3 load(const Column3& from, int i) { return {load(&from[0][i]), load(&from[1][i]), load(&from[2][i])}; }
HWY_INLINE void store(const Float3& v, Column3& to, int i) {
  store(v.x, &to[0][i]);
  store(v.y, &to[1][i]);
  store(v.z, &to[2][i]);
}
HWY_INLINE Float3 operator+(const Float3& a, const Float3& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
HWY_INLINE Float3 operator-(const Float3& a, const Float3& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
HWY_INLINE Float3 operator*(const Float3& a, const Float3& b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }
HWY_INLINE Float3 operator*(const Float3& a, Float b) { return {a.x * b, a.y * b, a.z * b}; }
HWY_INLINE Float3 fma(const Float3& a, Float b, const Float3& c) {
  return {fma(a.x, b, c.x), fma(a.y, b, c.y), fma(a.z, b, c.z)};
}
HWY_INLINE Float3 select(Mask mask, const Float3& yes, const Float3& no) {
  return {select(mask, yes.x, no.x), select(mask, yes.y, no.y), select(mask, yes.z, no.z)};
}
HWY_INLINE Float3 mix(const Float3& a, const Float3& b, Float t) { return fma(b - a, t, a); }
HWY_INLINE Float3 grey(Float value) { return {value, value, value}; }
HWY_INLINE Float greatestOf(const Float3& a) { return max(max(a.x, a.y), a.z); }
HWY_INLINE Float leastOf(const Float3& a) { return min(min(a.x, a.y), a.z); }
HWY_INLINE Float dot(const Float3& a, const Float3& b) { return fma(a.x, b.x, fma(a.y, b.y, a.z * b.z)); }
HWY_INLINE Float3 cross(const Float3& a, const Float3& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
/// Zero stays zero.
HWY_INLINE Float3 normalize(const Float3& a) { return a * (1.0F / sqrt(max(dot(a, a), 1e-37F))); }

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
