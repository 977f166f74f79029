// The colour and depth of hits, and the depth test. Colour has one formula, for one hit or a vector of them.
#if defined(OLEMA_RASTER_FRAGMENT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_FRAGMENT_INL_H
#undef OLEMA_RASTER_FRAGMENT_INL_H
#else
#define OLEMA_RASTER_FRAGMENT_INL_H
#endif

#include <hwy/cache_control.h>

#include <cstring>

#include "raster/coverage-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// Compares all 128 bits, nearness first, so that equal depths do not go to whichever came first.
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

  HWY_INLINE DepthTest(const Tile& tile, Counters& counters) : samples_(tile.samples.data()), counters_(counters) {}

  [[nodiscard]] HWY_INLINE Slots slots() { return {&fragments_[end_], &targets_[end_]}; }

  HWY_NOINLINE void submit(int count) {
    counters_.sampleHits += count;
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
  Counters& counters_;
};

/// A flat micropolygon has the colour of the middle of its diagonal, which both its triangles share.
constexpr float kFlatToC = 0.5F;

/// Red, green, blue and nearness of one point, in one register.
#if OLEMA_X86
struct Fragment {
  static HWY_INLINE Fragment of(const float* color, const float& nearness) {
    return {_mm_blend_ps(_mm_load_ps(color), _mm_broadcast_ss(&nearness), 8)};
  }
  [[nodiscard]] HWY_INLINE Fragment plus(Fragment from, Fragment to, float share) const {
    return {_mm_fmadd_ps(to.raw - from.raw, _mm_set1_ps(share), raw)};
  }

  __m128 raw;
};
#else
struct Fragment {
  static HWY_INLINE Fragment of(const float* color, const float& nearness) {
    return {{color[0], color[1], color[2], nearness}};
  }
  [[nodiscard]] HWY_INLINE Fragment plus(Fragment from, Fragment to, float share) const {
    Fragment sum;
    for (int i = 0; i < 4; ++i) sum.raw[i] = firstLane(fma(to.raw[i] - from.raw[i], share, raw[i]));
    return sum;
  }

  std::array<float, 4> raw;
};
#endif

HWY_INLINE void interpolate(Fragment a, Fragment m, Fragment c, float toM, float toC, bool flat, StoredSample& result) {
  const Fragment smooth = a.plus(a, m, toM).plus(a, c, toC);
  std::memcpy(&result, &smooth, sizeof result);
  if (!flat) return;
  const Fragment middle = a.plus(a, c, kFlatToC);
  std::memcpy(&result, &middle, 3 * sizeof(float));
}

/// The same for a hit in each lane. `corners(channel)` gives a, m and c; channel 3 is nearness.
template <class Corners>
HWY_INLINE Float4 interpolate(const Weights& weights, bool flat, Corners corners) {
  Weights ofColor{flat ? 0.0F : weights.toM, flat ? kFlatToC : weights.toC};
  const auto mix = [&](const Weights& by, int channel) OLEMA_INLINE_LAMBDA {
    Float3 at = corners(channel);
    return by.step(at.x, at.y - at.x, at.z - at.x);
  };
  return {mix(ofColor, 0), mix(ofColor, 1), mix(ofColor, 2), mix(weights, 3)};
}

/// A grid's colours with a column for each channel, so that plain loads fetch a corner of a vector of quads.
struct ColorColumns {
  HWY_INLINE explicit ColorColumns(const Grid& grid) {
    for (int side = 0; side < (grid.doubleSided ? 2 : 1); ++side) {
      for (int i = 0; i < grid.vertexCount; i += kLanes) {
        hn::Vec<FloatTag> r, g, b, alpha;
        hn::LoadInterleaved4(FloatTag(), &grid.colors[side * Grid::kColumnSize + i].r, r, g, b, alpha);
        store(Float3{r, g, b}, sides[side], i);
      }
    }
  }

  [[nodiscard]] HWY_INLINE Float at(Mask back, int channel, int vertex) const {
    return select(back, load(&sides[1][channel][vertex]), load(&sides[0][channel][vertex]));
  }

  std::array<Column3, 2> sides;  ///< Front, then back.
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
