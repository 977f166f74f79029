// Groups of four floats that lie together in memory, as a vector for each of the four.
#if defined(OLEMA_CORE_FOURS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_CORE_FOURS_INL_H
#undef OLEMA_CORE_FOURS_INL_H
#else
#define OLEMA_CORE_FOURS_INL_H
#endif

#include "core/simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

struct Float4 {
  Float x, y, z, w;
};

/// Turns four vectors of whole samples into a vector for each channel, or back, with no shuffle across 128 bits.
HWY_INLINE Float4 transposeBlocks(const Float4& in) {
#if HWY_TARGET == HWY_SCALAR
  return in;
#else
  const FloatTag tag;
  const hn::Repartition<uint64_t, FloatTag> pairs;
  const auto lowXY = hn::BitCast(pairs, hn::InterleaveLower(tag, in.x.raw, in.y.raw));
  const auto lowZW = hn::BitCast(pairs, hn::InterleaveLower(tag, in.z.raw, in.w.raw));
  const auto highXY = hn::BitCast(pairs, hn::InterleaveUpper(tag, in.x.raw, in.y.raw));
  const auto highZW = hn::BitCast(pairs, hn::InterleaveUpper(tag, in.z.raw, in.w.raw));
  return {hn::BitCast(tag, hn::InterleaveLower(pairs, lowXY, lowZW)),
          hn::BitCast(tag, hn::InterleaveUpper(pairs, lowXY, lowZW)),
          hn::BitCast(tag, hn::InterleaveLower(pairs, highXY, highZW)),
          hn::BitCast(tag, hn::InterleaveUpper(pairs, highXY, highZW))};
#endif
}

/// Fetches a group for each lane. Loads and shuffles do that in a fraction of the time of four gathers.
class FoursAt {
 public:
  /// Each lane's index of a float.
  HWY_INLINE explicit FoursAt(Int indices) { store(indices, indices_.data()); }

  [[nodiscard]] HWY_INLINE Float4 from(const float* table) const {
    return fromEach([&](int lane) HWY_ATTR { return table + indices_[lane]; });
  }
  /// Each lane from a table of its own.
  [[nodiscard]] HWY_INLINE Float4 from(const std::array<const float*, kLanes>& tables) const {
    return fromEach([&](int lane) HWY_ATTR { return tables[lane] + indices_[lane]; });
  }

 private:
  template <class GroupOf>
  static HWY_INLINE Float4 fromEach(GroupOf groupOf) {
#if HWY_TARGET == HWY_SCALAR
    const float* group = groupOf(0);
    return {group[0], group[1], group[2], group[3]};
#else
    return transposeBlocks({groups(FloatTag(), groupOf, 0), groups(FloatTag(), groupOf, 1),
                            groups(FloatTag(), groupOf, 2), groups(FloatTag(), groupOf, 3)});
#endif
  }

#if HWY_TARGET != HWY_SCALAR
  /// Those of every fourth lane, from `lane` on.
  template <class Tag, class GroupOf>
  static HWY_INLINE hn::Vec<Tag> groups(Tag tag, GroupOf groupOf, int lane) {
    constexpr int kSize = int(hn::MaxLanes(Tag()));
    if constexpr (kSize > 4) {
      const hn::Half<Tag> half;
      return hn::Combine(tag, groups(half, groupOf, lane + kSize / 2), groups(half, groupOf, lane));
    } else {
      return hn::LoadU(tag, groupOf(lane));
    }
  }
#endif

  std::array<int32_t, kLanes> indices_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
