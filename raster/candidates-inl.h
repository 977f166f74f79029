// Packs the quads that have few samples to test, so that the tests fill their vectors.
#if defined(OLEMA_RASTER_CANDIDATES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_CANDIDATES_INL_H
#undef OLEMA_RASTER_CANDIDATES_INL_H
#else
#define OLEMA_RASTER_CANDIDATES_INL_H
#endif

#include "raster/sparse_hits-inl.h"
#include "raster/tuple_samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// A quad in each lane, and a block of the samples that it may cover.
struct Candidates {
  Pair a, b, c, d;
  Int quad;
  Pair corner;  ///< Of the block, in subpixels.
  Int block;
};

/// The caller keeps the count, in a register.
class CandidateQueue {
 public:
  /// `nearness` and `targets` must not change while quads wait.
  HWY_INLINE CandidateQueue(const Grid& grid, const Column& nearness, const TargetMap& targets,
                            const RasterSetup& setup, const Tile& tile, Counters& counters)
      : hits_(grid, nearness, setup, tile, counters), targets_(targets), counters_(counters) {}

  HWY_INLINE void add(int& count, uint32_t lanes, const Candidates& candidates) {
    append(count, Compactor(lanes), candidates);
    if (HWY_UNLIKELY(count > kFull)) test(std::exchange(count, 0));
  }

  /// A quad goes back in the queue for each further sample of its block.
  HWY_NOINLINE void test(int count) {
    const TargetMap targets = targets_;
    int hitCount = 0;
    while (count > 0) {
      counters_.sampleTests += count;
      int left = 0;
      for (int i = 0; i < count; i += kLanes) {
        Candidates next{{load(&a_[i])},  {load(&b_[i])},      {load(&c_[i])},  {load(&d_[i])},
                        load(&quad_[i]), {load(&corner_[i])}, load(&block_[i])};
        const Mask valid = firstLanes(count - i);
        const Pair position = next.corner + takePixel(next.block);
        append(left, Compactor(valid & !(next.block == 0)), next);
        Edges edges = Edges::of(next.a, next.b, next.c, next.d);
        hits_.add(hitCount, valid, edges, edges.cover(position + pairOf(kSampleBiasX, kSampleBiasY)), next.quad,
                  targets.of(position));
      }
      count = left;
    }
    hits_.commit(hitCount);
  }

 private:
  static constexpr int kFull = 256;

  HWY_INLINE void append(int& count, const Compactor& lanes, const Candidates& candidates) {
    lanes.store(candidates.a.bits, &a_[count]);
    lanes.store(candidates.b.bits, &b_[count]);
    lanes.store(candidates.c.bits, &c_[count]);
    lanes.store(candidates.d.bits, &d_[count]);
    lanes.store(candidates.quad, &quad_[count]);
    lanes.store(candidates.corner.bits, &corner_[count]);
    lanes.store(candidates.block, &block_[count]);
    count += lanes.count();
  }

  List<int32_t, kFull + 3 * kLanes> a_, b_, c_, d_, quad_, corner_, block_;
  SparseHits hits_;
  const TargetMap& targets_;
  Counters& counters_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
