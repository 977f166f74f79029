// Draws vectors of quads that have many samples to test. Each quad stays in its lane.
#if defined(OLEMA_RASTER_DENSE_BLOCKS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_DENSE_BLOCKS_INL_H
#undef OLEMA_RASTER_DENSE_BLOCKS_INL_H
#else
#define OLEMA_RASTER_DENSE_BLOCKS_INL_H
#endif

#include "raster/kernel/fragment-inl.h"
#include "raster/kernel/tuple_samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// Hits wait in a batch for each vector of quads. A hit's values then lie in a known lane of a plain load, and a
/// permute fetches them many times faster than a gather would.
class DenseBlocks {
 public:
  HWY_INLINE DenseBlocks(const Grid& grid, const PlacedVertices& vertices, bool flat, DepthTest& depthTest,
                         Counters& counters)
      : colors_(grid), grid_(grid), vertices_(vertices), flat_(flat), depthTest_(depthTest), counters_(counters) {}

  HWY_INLINE void draw(BlockList list, const TargetMap& targets) {
    while (!list.empty()) {
      list = list.subspan(grid_.doubleSided ? test<true>(list) : test<false>(list));
      flat_ ? shade<true>(targets) : shade<false>(targets);
    }
  }

 private:
  static constexpr int kFull = 320, kSize = kFull + 33 * kLanes;
  static_assert(kSize <= DepthTest::kRoom);
  /// A hit is its sample's position. That is a whole number of pixels, so its low bits are free for the quad's lane and
  /// for this, which together are the index for a permute of two vectors.
  static constexpr int kInD = kLanes;

  struct Batch {
    alignas(kLanes * 4) std::array<int32_t, kLanes> a, ab, ad, ca;
    std::array<float, kLanes> perAreaB, perAreaD;
    Quads quads;
    uint32_t fronts, backs;  ///< Lanes with a triangle that is drawn from that side.
    int end;                 ///< Of its hits.
  };

  /// Returns how many of the list it had room for.
  template <bool kDoubleSided>
  HWY_NOINLINE int test(BlockList list) {
    Batch* batch = batches_.data();
    int count = 0;
    Int tests = 0;
    auto next = list.begin();
    while (next != list.end() && count <= kFull) {
      const Quads& quads = (*next)->quads;
      Edges edges =
          Edges::of(vertices_.at(quads.a), vertices_.at(quads.b), vertices_.at(quads.c), vertices_.at(quads.d));
      // Positions here carry their lane, and no bias; the quads move to match.
      edges.a = edges.a + Pair{laneIndices()} - pairOf(kSampleBiasX, kSampleBiasY);
      open(*batch, quads, edges);
      do {
        testBlocks<kDoubleSided>(**next, edges, count, tests);
      } while (++next != list.end() && (*next)->sameQuads && count <= kFull);
      batch++->end = count;
    }
    hitCount_ = count;
    counters_.sampleTests += sumOfLanes(tests);
    return int(next - list.begin());
  }

  /// Each round tests the next sample of every lane that has one.
  template <bool kDoubleSided>
  HWY_INLINE void testBlocks(const Blocks& blocks, const Edges& edges, int& count, Int& tests) {
    const Pair corner{blocks.corner().bits | laneIndices()};
    Int samples = load(blocks.samples.data());
    do {
      const Int busy = samples | (0 - samples);  // Negative where any is left.
      const Pair position = corner + takePixel(samples);
      Coverage coverage = edges.cover(position);
      const uint32_t culled = kDoubleSided ? 0 : bitsOf(showsBack(grid_, edges.winding(coverage)));
      const Compactor lanes(negativeLanes(coverage.inOne & busy) & ~culled);
      lanes.store(position.bits | (coverage.inD >> 31 & kInD), &hits_[count]);
      count += lanes.count();
      tests = tests - (busy >> 31);
    } while (nonzeroLanes(samples) != 0);
  }

  HWY_INLINE void open(Batch& batch, const Quads& quads, const Edges& edges) const {
    store(edges.a.bits, batch.a.data());
    store(edges.ab.bits, batch.ab.data());
    store(edges.ad.bits, batch.ad.data());
    store(edges.ca.bits, batch.ca.data());
    store(reciprocal(edges.areaB), batch.perAreaB.data());
    store(reciprocal(edges.areaD), batch.perAreaD.data());
    batch.quads = quads;
    const uint32_t clockwise = quads.lanes & negativeLanes(edges.areaB | (0 - edges.areaD));
    const uint32_t counterClockwise = quads.lanes & negativeLanes(edges.areaD | (0 - edges.areaB));
    batch.fronts = grid_.mirrored ? clockwise : counterClockwise;
    batch.backs = !grid_.doubleSided ? 0 : grid_.mirrored ? counterClockwise : clockwise;
  }

  /// One flat loop, since it cannot be predicted whether a batch fills one vector or several.
  template <bool kFlat>
  HWY_NOINLINE void shade(TargetMap targets) {
    const DepthTest::Slots slots = depthTest_.slots();
    const Batch* batch = batches_.data();
    for (int i = 0, count = hitCount_; i < count;) {
      const Int hits = load(&hits_[i]);
      store(targets.of({hits}), &slots.targets[i]);
      slots.put(i, shadeHits(*batch, permute(hits, transposedIndices()), kFlat));
      i = std::min(i + kLanes, batch->end);
      batch += i == batch->end;
    }
    depthTest_.submit(hitCount_);
  }

  [[nodiscard]] HWY_INLINE Float4 shadeHits(const Batch& batch, Int hits, bool flat) const {
    const auto ofQuad = [&](const auto* lanes) OLEMA_INLINE_LAMBDA { return permute(load(lanes), hits); };
    const auto ofTriangle = [&](const auto* viaB, const auto* viaD)
                                OLEMA_INLINE_LAMBDA { return permute(load(viaB), load(viaD), hits); };
    const Pair fromA = Pair{hits & ~kInD} - Pair{ofQuad(batch.a.data())};
    const Float perArea = ofTriangle(batch.perAreaB.data(), batch.perAreaD.data());
    Weights weights = Weights::of(dot(fromA, {ofTriangle(batch.ab.data(), batch.ad.data())}),
                                  dot(fromA, {ofQuad(batch.ca.data())}), perArea);

    const auto corners = [&, quads = batch.quads](const Column& values) OLEMA_INLINE_LAMBDA {
      return Corners{ofQuad(&values[quads.a]), ofTriangle(&values[quads.b], &values[quads.d]),
                     ofQuad(&values[quads.c])};
    };
    const auto onSide = [&](const Column3& colors) OLEMA_INLINE_LAMBDA {
      return interpolate(
          weights, flat, [&](int channel) OLEMA_INLINE_LAMBDA { return corners(colors[channel]); },
          corners(vertices_.inverseDepth));
    };
    Float4 values = onSide(colors_.sides[batch.backs != 0]);
    if (HWY_LIKELY(std::min(batch.fronts, batch.backs) == 0)) {
      return {values.x, values.y, values.z, values.w * (batch.backs != 0 ? grid_.backBias : 1.0F)};
    }
    const Mask back = showsBack(grid_, bitsOf(perArea) ^ select((hits & kInD) == 0, Int(-1), Int(0)));
    Float4 front = onSide(colors_.sides[0]);
    return withBackBias(
        grid_, back,
        {select(back, values.x, front.x), select(back, values.y, front.y), select(back, values.z, front.z), values.w});
  }

  ColorColumns colors_;
  std::array<Batch, kMaxBlocks> batches_;
  int hitCount_ = 0;
  List<int32_t, kSize> hits_;

  const Grid& grid_;
  const PlacedVertices& vertices_;
  bool flat_;
  DepthTest& depthTest_;
  Counters& counters_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
