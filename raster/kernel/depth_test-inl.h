// Keeps the nearest hit of each sample.
#if defined(OLEMA_RASTER_DEPTH_TEST_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_DEPTH_TEST_INL_H
#undef OLEMA_RASTER_DEPTH_TEST_INL_H
#else
#define OLEMA_RASTER_DEPTH_TEST_INL_H
#endif

#include <hwy/cache_control.h>

#include <cstring>

#include "raster/kernel/lanes-inl.h"
#include "raster/rasterizer.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// Compares all 128 bits, inverse depth first, so that equal depths do not go to whichever came first.
HWY_INLINE void keepIfNearer(const StoredSample& fragment, StoredSample& sample) {
  const auto half = [](const StoredSample& of, int which) {
    int64_t bits;
    std::memcpy(&bits, &of.r + 2 * which, sizeof bits);
    return bits;
  };
  const int64_t ours = half(fragment, 1), theirs = half(sample, 1);
  if (HWY_UNLIKELY(ours == theirs)) {
    if (half(fragment, 0) > half(sample, 0)) sample = fragment;
    return;
  }
  // A choice of address, so that there is no branch to mispredict.
  sample = *(ours > theirs ? &fragment : &sample);
}

/// For a tile that has a list.
HWY_INLINE void listIfNotHidden(const StoredSample& fragment, int sample, const Tile& tile) {
  if (fragment.inverseDepth >= tile.samples.data()[sample].inverseDepth) tile.list->push_back({fragment, sample});
}

/// Shaded hits on their way to the samples. The last few wait, while their samples come into the cache.
class DepthTest {
 public:
  /// The most that may be submitted at once.
  static constexpr int kRoom = 56 * kMaxLanes;

  /// Where the next hits go.
  struct Slots {
    /// `channels` are in the order of `transposeBlocks`.
    HWY_INLINE void put(int first, const Float4& channels) const {
      Float4 whole = transposeBlocks(channels);
      float* const to = &fragments[first].r;
      store(whole.x, to);
      store(whole.y, to + kLanes);
      store(whole.z, to + 2 * kLanes);
      store(whole.w, to + 3 * kLanes);
    }

    StoredSample* fragments;
    int32_t* targets;  ///< Twice the sample's index: 8 bytes is the most that an address can scale by.
  };

  HWY_INLINE DepthTest(const Tile& tile, Counters& counters)
      : samples_(tile.samples.data()), tile_(tile), counters_(counters) {}

  [[nodiscard]] HWY_INLINE Slots slots() { return {&fragments_[end_], &targets_[end_]}; }

  /// Takes the first `count` slots.
  HWY_NOINLINE void submit(int count) {
    counters_.sampleHits += count;
    if (HWY_UNLIKELY(tile_.list != nullptr)) return list(count);
    StoredSample* const samples = samples_;
    const int end = end_ + count;
    int next = end_;
    for (; next < std::min(end, kLag); ++next) hwy::Prefetch(sampleOf(next, samples));
#pragma GCC unroll 4
    for (ptrdiff_t i = next; i < end; ++i) {
      hwy::Prefetch(sampleOf(i, samples));
      keepIfNearer(fragments_[i - kLag], *sampleOf(i - kLag, samples));
    }
    end_ = end;
    if (end < 2 * kLag) return;
    moveToFront(&fragments_[0].r, 4 * (end - kLag), 4 * kLag);
    moveToFront(targets_.data(), end - kLag, kLag);
    end_ = kLag;
  }

  HWY_INLINE void finish() {
    for (int i = std::max(end_ - kLag, 0); i < end_; ++i) keepIfNearer(fragments_[i], *sampleOf(i, samples_));
    end_ = 0;
  }

 private:
  static constexpr int kLag = 128;

  HWY_NOINLINE void list(int count) {
    // With no branch, since half may be hidden.
    std::array<ListedHit, kRoom> shown;
    size_t size = 0;
    for (int i = 0; i < count; ++i) {
      shown[size] = {fragments_[i], targets_[i] / 2};
      size += size_t(fragments_[i].inverseDepth >= sampleOf(i, samples_)->inverseDepth);
    }
    tile_.list->insert(tile_.list->end(), shown.begin(), shown.begin() + size);
  }

  [[nodiscard]] HWY_INLINE StoredSample* sampleOf(ptrdiff_t hit, StoredSample* samples) const {
    return reinterpret_cast<StoredSample*>(reinterpret_cast<char*>(samples) + size_t{8} * uint32_t(targets_[hit]));
  }

  template <class Word>
  static HWY_INLINE void moveToFront(Word* words, int first, int count) {
    for (int i = 0; i < count; i += kLanes) store(load(words + first + i), words + i);
  }

  List<StoredSample, 2 * kLag + kRoom> fragments_;
  List<int32_t, 2 * kLag + kRoom> targets_;
  int end_ = 0;
  StoredSample* samples_;
  const Tile& tile_;
  Counters& counters_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
