// What the kernels need beyond core/simd/simd-inl.h: points packed as pairs of 16-bit integers, shuffles and
// compaction. Each intrinsic has a portable twin with the same result. The kernels' local structs of several vectors
// are not const, since g++ 12 keeps const ones in memory.
#if defined(OLEMA_RASTER_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_LANES_INL_H
#undef OLEMA_RASTER_LANES_INL_H
#else
#define OLEMA_RASTER_LANES_INL_H
#endif

#include <array>
#include <bit>
#include <utility>

#include "core/simd/fours-inl.h"

/// A call in a kernel's loop would spill every vector register.
#define OLEMA_INLINE_LAMBDA __attribute__((always_inline))
#undef OLEMA_X86
#define OLEMA_X86 (HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2)
#undef OLEMA_INTRINSIC
#if HWY_TARGET == HWY_AVX3
#define OLEMA_INTRINSIC(name, a, b) Int(hn::Vec<IntTag>{_mm512_##name((a).raw.raw, (b).raw.raw)})
#elif HWY_TARGET == HWY_AVX2
#define OLEMA_INTRINSIC(name, a, b) Int(hn::Vec<IntTag>{_mm256_##name((a).raw.raw, (b).raw.raw)})
#endif

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// In each lane, x in the low 16 bits and y in the high ones, so that the lane's sign is y's. Arithmetic wraps round.
struct Pair {
  Int bits;
};

HWY_INLINE Pair pairOf(int x, int y) { return {int32_t((uint32_t(x) & 0xFFFF) | uint32_t(y) << 16)}; }
HWY_INLINE Pair wrapToPair(Int x, Int y) { return {(x & 0xFFFF) | y << 16}; }
HWY_INLINE Int xOf(Pair p) { return (p.bits << 16) >> 16; }
HWY_INLINE Int yOf(Pair p) { return p.bits >> 16; }

#if OLEMA_X86
HWY_INLINE Pair operator+(Pair a, Pair b) { return {OLEMA_INTRINSIC(add_epi16, a.bits, b.bits)}; }
HWY_INLINE Pair operator-(Pair a, Pair b) { return {OLEMA_INTRINSIC(sub_epi16, a.bits, b.bits)}; }
HWY_INLINE Pair min(Pair a, Pair b) { return {OLEMA_INTRINSIC(min_epi16, a.bits, b.bits)}; }
HWY_INLINE Pair max(Pair a, Pair b) { return {OLEMA_INTRINSIC(max_epi16, a.bits, b.bits)}; }
HWY_INLINE Int dot(Pair a, Pair b) { return OLEMA_INTRINSIC(madd_epi16, a.bits, b.bits); }
using HalvesTag = hn::Repartition<int16_t, IntTag>;
HWY_INLINE Pair operator>>(Pair p, int bits) {
  return {hn::BitCast(IntTag(), hn::ShiftRightSame(hn::BitCast(HalvesTag(), p.bits.raw), bits))};
}
HWY_INLINE Pair operator<<(Pair p, int bits) {
  return {hn::BitCast(IntTag(), hn::ShiftLeftSame(hn::BitCast(HalvesTag(), p.bits.raw), bits))};
}
HWY_INLINE Pair perpendicular(Pair p) {
  const Int swapped = hn::BitCast(IntTag(), hn::RotateRight<16>(hn::BitCast(UnsignedTag(), p.bits.raw)));
  return {OLEMA_INTRINSIC(mullo_epi16, swapped, pairOf(-1, 1).bits)};
}
HWY_INLINE Pair clampToPair(Int x, Int y) {
  alignas(16) static constexpr int32_t kInterleave[4] = {0x09080100, 0x0B0A0302, 0x0D0C0504, 0x0F0E0706};
  return {
      OLEMA_INTRINSIC(shuffle_epi8, OLEMA_INTRINSIC(packs_epi32, x, y), Int(hn::LoadDup128(IntTag(), kInterleave)))};
}
#else
HWY_INLINE Pair operator+(Pair a, Pair b) { return wrapToPair(xOf(a) + xOf(b), yOf(a) + yOf(b)); }
HWY_INLINE Pair operator-(Pair a, Pair b) { return wrapToPair(xOf(a) - xOf(b), yOf(a) - yOf(b)); }
HWY_INLINE Pair min(Pair a, Pair b) { return wrapToPair(min(xOf(a), xOf(b)), min(yOf(a), yOf(b))); }
HWY_INLINE Pair max(Pair a, Pair b) { return wrapToPair(max(xOf(a), xOf(b)), max(yOf(a), yOf(b))); }
HWY_INLINE Int dot(Pair a, Pair b) { return xOf(a) * xOf(b) + yOf(a) * yOf(b); }
HWY_INLINE Pair operator>>(Pair p, int bits) { return wrapToPair(xOf(p) >> bits, yOf(p) >> bits); }
HWY_INLINE Pair operator<<(Pair p, int bits) { return wrapToPair(xOf(p) << bits, yOf(p) << bits); }
HWY_INLINE Pair perpendicular(Pair p) { return wrapToPair(0 - yOf(p), xOf(p)); }
HWY_INLINE Pair clampToPair(Int x, Int y) { return wrapToPair(clamp(x, -32768, 32767), clamp(y, -32768, 32767)); }
#endif

HWY_INLINE int sumOfLanes(Int value) { return hn::GetLane(hn::SumOfLanes(IntTag(), value.raw)); }

/// Fills a vector from `kRows` places, `stride` words apart.
template <int kRows, class Tag>
HWY_INLINE hn::Vec<Tag> loadRows(Tag tag, const hn::TFromD<Tag>* first, [[maybe_unused]] ptrdiff_t stride) {
#if OLEMA_X86
  if constexpr (kRows > 1) {
    const hn::Half<Tag> half;
    return hn::Combine(tag, loadRows<kRows / 2>(half, first + kRows / 2 * stride, stride),
                       loadRows<kRows / 2>(half, first, stride));
  }
#else
  static_assert(kRows == 1);
#endif
  return hn::LoadU(tag, first);
}

/// Which of the whole samples a lane of a channel holds.
constexpr int transposedIndex(int lane) { return lane % 4 * (kLanes / 4) + lane / 4; }

HWY_INLINE Int transposedIndices() {
  alignas(64) static constexpr auto kIndices = [] {
    std::array<int32_t, kLanes> indices{};
    for (int lane = 0; lane < kLanes; ++lane) indices[lane] = transposedIndex(lane);
    return indices;
  }();
  return load(kIndices.data());
}

/// Only the low bits of the indices count.
HWY_INLINE Int permute(Int value, Int indices) {
#if HWY_TARGET == HWY_AVX3
  return OLEMA_INTRINSIC(permutexvar_epi32, indices, value);
#elif HWY_TARGET == HWY_AVX2
  return OLEMA_INTRINSIC(permutevar8x32_epi32, value, indices);
#else
  return hn::TableLookupLanes(value.raw, hn::IndicesFromVec(IntTag(), (indices & (kLanes - 1)).raw));
#endif
}
HWY_INLINE Float permute(Float value, Int indices) { return floatFromBits(permute(bitsOf(value), indices)); }

/// From `second` where the index has the bit of value kLanes.
HWY_INLINE Int permute(Int first, Int second, Int indices) {
#if HWY_TARGET == HWY_AVX3
  return hn::Vec<IntTag>{_mm512_permutex2var_epi32(first.raw.raw, indices.raw.raw, second.raw.raw)};
#else
  return select((indices & kLanes) == 0, permute(first, indices), permute(second, indices));
#endif
}
HWY_INLINE Float permute(Float first, Float second, Int indices) {
  return floatFromBits(permute(bitsOf(first), bitsOf(second), indices));
}

template <class Value, int kSize>
struct alignas(64) List : std::array<Value, kSize> {};

/// Bit i is lane i.
HWY_INLINE uint32_t bitsOf(Mask mask) {
#if HWY_TARGET == HWY_AVX3
  return mask.raw.raw;
#else
  std::array<uint8_t, 8> bytes{};
  hn::StoreMaskBits(FloatTag(), mask.raw, bytes.data());
  return bytes[0];
#endif
}

HWY_INLINE Mask maskOf(uint32_t lanes) {
#if HWY_TARGET == HWY_AVX3
  return {{__mmask16(lanes)}};
#else
  const Int bit = Int(1) << laneIndices();
  return (bit & int32_t(lanes)) == bit;
#endif
}

constexpr uint32_t kAllLanes = (1U << kLanes) - 1;

HWY_INLINE uint32_t nonzeroLanes(Int value) {
#if HWY_TARGET == HWY_AVX3
  return _mm512_test_epi32_mask(value.raw.raw, value.raw.raw);
#else
  return bitsOf(value == 0) ^ kAllLanes;
#endif
}

/// From the sign bits alone, which on AVX2 saves a comparison.
HWY_INLINE uint32_t negativeLanes(Int value) {
#if HWY_TARGET == HWY_AVX2
  return _mm256_movemask_ps(floatFromBits(value).raw.raw);
#else
  return bitsOf(value < 0);
#endif
}

/// Packs the chosen lanes of any number of vectors to the front. Stores whole vectors.
class Compactor {
 public:
  HWY_INLINE explicit Compactor(uint32_t lanes) : lanes_(lanes) {}
  HWY_INLINE explicit Compactor(Mask lanes) : lanes_(bitsOf(lanes)) {}

  [[nodiscard]] HWY_INLINE int count() const { return std::popcount(lanes_); }

  [[nodiscard]] HWY_INLINE Int pack(Int value) const {
#if HWY_TARGET == HWY_AVX3
    return hn::Vec<IntTag>{_mm512_mask_compress_epi32(value.raw.raw, lanes_, value.raw.raw)};
#else
    // Highway's own Compress is slower than scalar code on AVX2.
    return permute(value, load(kOrders[lanes_].data()));
#endif
  }
  HWY_INLINE void store(Int value, int32_t* to) const { HWY_NAMESPACE::store(pack(value), to); }

 private:
#if HWY_TARGET != HWY_AVX3
  alignas(64) static constexpr auto kOrders = [] {
    std::array<std::array<int32_t, kLanes>, kAllLanes + 1> orders{};
    for (uint32_t lanes = 0; lanes <= kAllLanes; ++lanes) {
      for (int lane = 0, count = 0; lane < kLanes; ++lane) {
        if (lanes >> lane & 1) orders[lanes][count++] = lane;
      }
    }
    return orders;
  }();
#endif

  uint32_t lanes_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
