// Draws vectors of quads that have many samples to test. Each quad stays in its lane.
#if defined(OLEMA_RASTER_DENSE_BLOCKS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_DENSE_BLOCKS_INL_H
#undef OLEMA_RASTER_DENSE_BLOCKS_INL_H
#else
#define OLEMA_RASTER_DENSE_BLOCKS_INL_H
#endif

#include "raster/fragment-inl.h"
#include "raster/tuple_samples-inl.h"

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

  struct Batch {
    alignas(kLanes * 4) std::array<int32_t, kLanes> a, ab, ad, ca;
    std::array<float, kLanes> perAreaB, perAreaD;
    Quads quads;
    uint32_t clockwise, counterClockwise;  ///< Lanes with a triangle that winds that way.
    int end;                               ///< Of its hits.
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
      // A sample's position is a whole number of pixels, which leaves its low bits free for the lane and the triangle.
      edges.a = edges.a + Pair{laneIndices()} - pairOf(kSampleBiasX, kSampleBiasY);
      open(*batch, quads, edges);
      do {
        const Pair corner{(*next)->corner().bits | laneIndices()};
        Int block = load((*next)->samples.data());
        do {
          const Int busy = block | (0 - block);
          const Pair position = corner + takePixel(block);
          Coverage coverage = edges.cover(position);
          const uint32_t culled = kDoubleSided ? 0 : bitsOf(showsBack(grid_, edges.winding(coverage)));
          const Compactor lanes(negativeLanes(coverage.inOne & busy) & ~culled);
          lanes.store(position.bits | (coverage.inD >> 31 & kLanes), &hits_[count]);
          count += lanes.count();
          tests = tests - (busy >> 31);
        } while (nonzeroLanes(block) != 0);
      } while (++next != list.end() && (*next)->sameQuads && count <= kFull);
      batch++->end = count;
    }
    hitCount_ = count;
    counters_.sampleTests += sumOfLanes(tests);
    return int(next - list.begin());
  }

  static HWY_INLINE void open(Batch& batch, const Quads& quads, const Edges& edges) {
    store(edges.a.bits, batch.a.data());
    store(edges.ab.bits, batch.ab.data());
    store(edges.ad.bits, batch.ad.data());
    store(edges.ca.bits, batch.ca.data());
    store(reciprocal(edges.areaB), batch.perAreaB.data());
    store(reciprocal(edges.areaD), batch.perAreaD.data());
    batch.quads = quads;
    batch.clockwise = quads.lanes & negativeLanes(edges.areaB | (0 - edges.areaD));
    batch.counterClockwise = quads.lanes & negativeLanes(edges.areaD | (0 - edges.areaB));
  }

  /// One flat loop, since most batches fill one vector or two, and which cannot be predicted.
  template <bool kFlat>
  HWY_NOINLINE void shade(TargetMap targets) {
    const DepthTest::Slots slots = depthTest_.slots();
    const auto fronts = grid_.mirrored ? &Batch::clockwise : &Batch::counterClockwise;
    const auto backs = grid_.mirrored ? &Batch::counterClockwise : &Batch::clockwise;
    const uint32_t backsShown = grid_.doubleSided ? kAllLanes : 0;
    const Column& nearness = vertices_.nearness;
    const Batch* batch = batches_.data();
    for (int i = 0, count = hitCount_; i < count;) {
      store(targets.of({load(&hits_[i])}), &slots.targets[i]);
      const Int hit = permute(load(&hits_[i]), transposedIndices());
      const Pair fromA = Pair{hit & ~kLanes} - Pair{permute(load(batch->a.data()), hit)};
      const Float perArea = permute(load(batch->perAreaB.data()), load(batch->perAreaD.data()), hit);
      Weights weights = Weights::of(dot(fromA, {permute(load(batch->ab.data()), load(batch->ad.data()), hit)}),
                                    dot(fromA, {permute(load(batch->ca.data()), hit)}), perArea);
      const auto corners = [&, quads = batch->quads](const Column& values) OLEMA_INLINE_LAMBDA {
        return Float3{permute(load(&values[quads.a]), hit),
                      permute(load(&values[quads.b]), load(&values[quads.d]), hit),
                      permute(load(&values[quads.c]), hit)};
      };
      const auto side = [&](const Column3& colors) OLEMA_INLINE_LAMBDA {
        return interpolate(weights, kFlat, [&](int channel) OLEMA_INLINE_LAMBDA {
          return corners(channel < 3 ? colors[channel] : nearness);
        });
      };
      const bool anyBack = (batch->*backs & backsShown) != 0;
      Float4 values = side(colors_.sides[anyBack]);
      if (HWY_UNLIKELY(std::min(batch->*backs & backsShown, batch->*fronts) != 0)) {
        const Mask back = showsBack(grid_, bitsOf(perArea) ^ select((hit & kLanes) == 0, Int(-1), Int(0)));
        Float4 front = side(colors_.sides[0]);
        values = {select(back, values.x, front.x), select(back, values.y, front.y), select(back, values.z, front.z),
                  values.w};
      }
      slots.put(i, values);
      i = std::min(i + kLanes, batch->end);
      batch += i == batch->end;
    }
    depthTest_.submit(hitCount_);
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
