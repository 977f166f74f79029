// Shades hits a vector at a time, which suits quads that have many.
#if defined(OLEMA_RASTER_DENSE_HITS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_DENSE_HITS_INL_H
#undef OLEMA_RASTER_DENSE_HITS_INL_H
#else
#define OLEMA_RASTER_DENSE_HITS_INL_H
#endif

#include "raster/fragment-inl.h"
#include "raster/tuple_samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// Hits wait here in batches, each on one side of one vector of quads. A hit's values then lie in a known lane of a
/// plain load, and a permute fetches them many times faster than a gather. The caller keeps the count, in a register.
class DenseHits {
 public:
  /// `add` may be called for this many samples after `makeRoom`.
  static constexpr int kRoom = 32 * kLanes;

  /// `nearness` and `targets` must not change while hits wait.
  HWY_INLINE DenseHits(const Grid& grid, const Column& nearness, const TargetMap& targets, const RasterSetup& setup,
                       const Tile& tile, Counters& counters)
      : colors_(grid),
        nearness_(nearness),
        targets_(targets),
        flat_(setup.flat),
        samples_(tile.samples.data()),
        counters_(counters) {}

  HWY_INLINE void open(int& count, const Quads& quads, const Edges& edges, bool back) {
    if (HWY_UNLIKELY(batchCount_ == kMaxBatches)) commit(std::exchange(count, 0));
    Batch& batch = batches_[batchCount_++];
    store(edges.a.bits, batch.a.data());
    store(edges.ab.bits, batch.ab.data());
    store(edges.ad.bits, batch.ad.data());
    store(edges.ca.bits, batch.ca.data());
    store(reciprocal(edges.areaB), batch.perAreaB.data());
    store(reciprocal(edges.areaD), batch.perAreaD.data());
    batch.quads = quads;
    batch.colors = &colors_.sides[back];
    batch.first = count;
  }

  HWY_INLINE void makeRoom(int& count) {
    if (HWY_LIKELY(count <= kFull)) return;
    const int last = batchCount_ - 1;
    commit(std::exchange(count, 0));
    batches_[batchCount_++] = batches_[last];
    batches_[0].first = 0;
  }

  /// `position` is a whole number of pixels, which leaves its low bits free for the lane and the triangle.
  HWY_INLINE void add(int& count, Mask valid, const Coverage& coverage, Pair position) {
    const Compactor lanes(valid & coverage.inside);
    lanes.store(position.bits | select(coverage.mIsD, laneIndices() + kLanes, laneIndices()), &hits_[count]);
    count += lanes.count();
  }

  HWY_NOINLINE void commit(int count) {
    counters_.sampleHits += count;
    batches_[batchCount_].first = count;
    for (int i = 0; i < batchCount_; ++i) shade(batches_[i], batches_[i + 1].first);
    batchCount_ = 0;
    list_.commit(count, samples_);
  }

 private:
  static constexpr int kFull = 320, kSize = kFull + kRoom + kLanes, kMaxBatches = 16;

  struct Batch {
    alignas(64) std::array<int32_t, kLanes> a, ab, ad, ca;
    std::array<float, kLanes> perAreaB, perAreaD;
    Quads quads;
    const Column3* colors;
    int first;
  };

  HWY_INLINE void shade(const Batch& batch, int end) {
    const Quads quads = batch.quads;
    const Column3& colors = *batch.colors;
    for (int i = batch.first; i < end; i += kLanes) {
      store(targets_.of({load(&hits_[i])}), &list_.targets[i]);
      const Int hit = permute(load(&hits_[i]), transposedIndices());
      const Pair fromA = Pair{hit & -kSubpixels} - Pair{permute(load(batch.a.data()), hit)};
      Weights weights = Weights::of(dot(fromA, {permute(load(batch.ab.data()), load(batch.ad.data()), hit)}),
                                    dot(fromA, {permute(load(batch.ca.data()), hit)}),
                                    permute(load(batch.perAreaB.data()), load(batch.perAreaD.data()), hit));
      list_.put(i, interpolate(weights, flat_, [&](int channel) OLEMA_INLINE_LAMBDA {
                  const Column& values = channel < 3 ? colors[channel] : nearness_;
                  return Float3{permute(load(&values[quads.a]), hit),
                                permute(load(&values[quads.b]), load(&values[quads.d]), hit),
                                permute(load(&values[quads.c]), hit)};
                }));
      for (int lane = 0; lane < kLanes; ++lane) list_.prefetch(i + lane, samples_);
    }
  }

  ColorColumns colors_;
  std::array<Batch, kMaxBatches + 1> batches_;
  int batchCount_ = 0;
  List<int32_t, kSize> hits_;
  FragmentList<kSize> list_;

  const Column& nearness_;
  const TargetMap& targets_;
  bool flat_;
  StoredSample* samples_;
  Counters& counters_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
