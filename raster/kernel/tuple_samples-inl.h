// Finds the samples of one tuple in a box. A block of pixels is a word with a bit for each, as in TupleMap.
#if defined(OLEMA_RASTER_TUPLE_SAMPLES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_TUPLE_SAMPLES_INL_H
#undef OLEMA_RASTER_TUPLE_SAMPLES_INL_H
#else
#define OLEMA_RASTER_TUPLE_SAMPLES_INL_H
#endif

#include <span>

#include "raster/kernel/placed_vertices-inl.h"
#include "raster/kernel/tuple_map.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// Vertices are placed so that a tuple's sample lies this far into its pixel. A shift then gives the first pixel whose
/// sample a quad may cover, and the first past those.
constexpr int kSampleBiasX = kSubpixels - 1, kSampleBiasY = kSubpixels;

/// The pixels that use a tuple, in the block whose top left is `corner` of the tile map.
HWY_INLINE Int blockAt(const TupleMap& map, Pair corner) {
#if HWY_TARGET == HWY_AVX3
  // The whole map fits two registers, and a permute is several times quicker than a gather.
  const auto row = [&](int down) {
    const Int word = permute(load(&map.rows[down][0]), load(&map.rows[down][kLanes]), yOf(corner));
    return OLEMA_INTRINSIC(rorv_epi32, word, corner.bits);
  };
  const auto merge = [](Int mask, Int yes, Int no) { return ((yes ^ no) & mask) ^ no; };
  return merge(0xFFFF, merge(0x00FF00FF, row(0), row(1)), merge(0x00FF00FF, row(2), row(3)));
#else
  constexpr int kLast = SamplePattern::kPeriod - 1;
  const Int offset = dot(Pair{corner.bits & pairOf(kLast, kLast).bits}, pairOf(TupleMap::kColumnStride, 1));
  return hn::GatherOffset(IntTag(), reinterpret_cast<const int32_t*>(map.blocks.data()), offset.raw);
#endif
}

/// The pixels of a block that lie within `size` of its top left; `size` is from nothing to a whole block.
HWY_INLINE Int blockUpTo(Pair size) {
#if HWY_TARGET == HWY_AVX3
  alignas(64) static constexpr std::array<uint32_t, kLanes> kColumns{
      0, 0x01010101, 0x03030303, 0x07070707, 0x0F0F0F0F, 0x1F1F1F1F, 0x3F3F3F3F, 0x7F7F7F7F, 0xFFFFFFFF};
  const Int columns = permute(load(reinterpret_cast<const int32_t*>(kColumns.data())), size.bits);
#else
  const Int columns = (Int(0x01010101) << (size.bits & 0xFFFF)) - 0x01010101;
#endif
#if OLEMA_X86
  alignas(64) static constexpr std::array<int32_t, kLanes> kRows{0, 0xFF, 0xFFFF, 0xFFFFFF, -1};
  return columns & permute(load(kRows.data()), yOf(size));
#else
  const Int halfRows = size.bits >> 14;  // Shifting twice by half allows a shift by 32.
  return columns & (((Int(1) << halfRows) << halfRows) - 1);
#endif
}

/// Clears one of a block's pixels, and returns where it is in the block, in subpixels.
HWY_INLINE Pair takePixel(Int& block) {
  const Int lowest = block & (0 - block);
  // The exponent of the lowest bit's value is its index, with a bias of -1 modulo 32.
  const Int value = bitsOf(toFloat(lowest));
  block = block ^ lowest;
#if HWY_TARGET == HWY_AVX3
  alignas(64) static constexpr auto kPositions = [] {
    std::array<int32_t, 32> positions{};
    for (int bit = 0; bit < 32; ++bit) positions[(bit + 31) % 32] = (bit % 8 | bit / 8 << 16) << kSubpixelBits;
    return positions;
  }();
  return {permute(load(&kPositions[0]), load(&kPositions[kLanes]), value >> 23)};
#else
  const Int bit = value + (1 << 23);
  return {(bit >> 15 & 7 << kSubpixelBits) | (bit >> 2 & 3 << 16 << kSubpixelBits)};
#endif
}

/// For each of a vector of quads, a block of the samples that it may cover.
struct Blocks {
  [[nodiscard]] HWY_INLINE Pair corner() const { return {load(corners.data())}; }

  alignas(kLanes * 4) std::array<int32_t, kLanes> samples;
  std::array<int32_t, kLanes> corners;  ///< Pairs of subpixels from the window's middle.
  Quads quads;
  uint32_t busy;   ///< Lanes that have samples.
  bool sameQuads;  ///< As the entry before it in a list.
};

using BlockList = std::span<const Blocks* const>;
constexpr int kMaxBlocks = kMaxPoints / std::max(kLanes, 8);  ///< In a list.

/// Finds DepthTest's targets from positions in a window, for one stratum.
struct TargetMap {
  /// `position` is a whole number of pixels from the window's middle, and less than a pixel more.
  [[nodiscard]] HWY_INLINE Int of(Pair position) const {
    const Pair pixel = position >> kSubpixelBits;
    return yOf(pixel) * perRow + dot(pixel, pairOf(perColumn, 0)) + middle;
  }

  int middle, perRow, perColumn;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
