// Draws vectors of quads that have few samples to test. The quads that have any are packed, to fill the vectors.
#if defined(OLEMA_RASTER_SPARSE_BLOCKS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_SPARSE_BLOCKS_INL_H
#undef OLEMA_RASTER_SPARSE_BLOCKS_INL_H
#else
#define OLEMA_RASTER_SPARSE_BLOCKS_INL_H
#endif

#include "raster/kernel/sparse_hits-inl.h"
#include "raster/kernel/tuple_samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

class SparseBlocks {
 public:
  HWY_INLINE SparseBlocks(const Grid& grid, const PlacedVertices& vertices, bool flat, DepthTest& depthTest,
                          Counters& counters)
      : hits_(grid, vertices.inverseDepth, flat, depthTest), vertices_(vertices), counters_(counters) {}

  HWY_NOINLINE void draw(BlockList list, const TargetMap& targets) {
    int count = 0;
    for (const Blocks* blocks : list) {
      const Quads quads = blocks->quads;
      append(count, Compactor(blocks->busy),
             {vertices_.at(quads.a), vertices_.at(quads.b), vertices_.at(quads.c), vertices_.at(quads.d),
              QuadIds::of(quads), blocks->corner(), load(blocks->samples.data())});
    }
    test(count, targets);
  }

 private:
  /// A quad in each lane, and a block of the samples that it may cover.
  struct Candidates {
    Pair a, b, c, d;
    Int quad;
    Pair corner;
    Int block;
  };

  /// A quad goes back in the queue for each further sample of its block.
  HWY_INLINE void test(int count, TargetMap targets) {
    int hitCount = 0;
    while (count > 0) {
      counters_.sampleTests += count;
      int left = 0;
      for (int i = 0; i < count; i += kLanes) {
        Candidates next{{load(&a_[i])},  {load(&b_[i])},      {load(&c_[i])},  {load(&d_[i])},
                        load(&quad_[i]), {load(&corner_[i])}, load(&block_[i])};
        const Mask valid = firstLanes(count - i);
        const Pair position = next.corner + takePixel(next.block);
        append(left, Compactor(bitsOf(valid) & nonzeroLanes(next.block)), next);
        Edges edges = Edges::of(next.a, next.b, next.c, next.d);
        hits_.add(hitCount, valid, edges, edges.cover(position + pairOf(kSampleBiasX, kSampleBiasY)), next.quad,
                  targets.of(position));
      }
      count = left;
    }
    hits_.commit(hitCount);
  }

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

  List<int32_t, (kMaxBlocks + 1) * kLanes> a_, b_, c_, d_, quad_, corner_, block_;
  SparseHits hits_;
  const PlacedVertices& vertices_;
  Counters& counters_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
