// Repack: Bound, Test and Process are joined by buffers twice as wide as a vector. Test refills each lane as its box
// ends and packs its hits, so that both it and Process run on full vectors.
#include "raster/no_motion.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/layouts/repack.cpp"
#include <hwy/foreach_target.h>

#include "raster/layouts/quad_boxes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

HWY_INLINE Int countBelowEachLane(uint32_t lanes) {
  const Int below = Int(int32_t(lanes)) & ((Int(1) << laneIndices()) - 1);
  return hn::BitCast(IntTag(), hn::PopulationCount(hn::BitCast(UnsignedTag(), below.raw)));
}

/// Records of `kFields` words between two stages. It is a stack, since the order of drawing changes nothing.
template <size_t kFields>
class StageBuffer {
 public:
  using Records = std::array<Int, kFields>;

  [[nodiscard]] HWY_INLINE bool empty() const { return count_ == 0; }
  [[nodiscard]] HWY_INLINE bool fillsAVector() const { return count_ >= kLanes; }

  /// It must not yet fill a vector.
  HWY_INLINE void push(uint32_t lanes, const Records& records) {
    const Compactor chosen(lanes);
    for (size_t field = 0; field < kFields; ++field) chosen.store(records[field], &fields_[field][count_]);
    count_ += chosen.count();
  }

  /// Moves a record into each of the `idle` lanes while there are any, and returns the lanes that got one.
  HWY_INLINE uint32_t refill(uint32_t idle, Records& records) {
    const int start = std::max(count_ - kLanes, 0);
    const Int source = (count_ - start - 1) - countBelowEachLane(idle);
    const uint32_t filled = idle & ~negativeLanes(source);
    for (size_t field = 0; field < kFields; ++field) {
      records[field] = select(maskOf(filled), permute(load(&fields_[field][start]), source), records[field]);
    }
    count_ -= std::popcount(filled);
    return filled;
  }

 private:
  std::array<List<int32_t, 2 * kLanes>, kFields> fields_{};
  int count_ = 0;
};

class RepackKernel {
 public:
  HWY_INLINE RepackKernel(const Grid& grid, const RasterSetup& setup, const StampTable& table, const Tile& tile,
                          Counters& counters)
      : window_(grid, setup, table, tile, counters),
        queue_(tile, counters),
        grid_(grid),
        counters_(counters),
        flat_(setup.flat) {}

  void draw(const Rect& pixels) {
    window_.forEachBoxes(pixels, [&](const Quads& quads, const QuadBoxes& boxes) OLEMA_INLINE_LAMBDA {
      const Int lane = laneIndices();
      bounded_.push(quads.lanes,
                    {boxes.a.bits, boxes.b.bits, boxes.c.bits, boxes.d.bits, boxes.first.bits, boxes.last.bits,
                     wrapToPair(lane + quads.a, lane + quads.c).bits, wrapToPair(lane + quads.b, lane + quads.d).bits});
      while (bounded_.fillsAVector()) test();
    });
    while (busy_ != 0 || !bounded_.empty()) test();
    if (!hits_.empty()) process();
    queue_.finish();
  }

 private:
  /// Corners a, b, c and d; the first and last cell; the vertices a and c, then b and d.
  using BoundedQuads = StageBuffer<8>;
  /// The sample; the vertices a and c; vertex m, with the sign bit for the back; edge functions am and ca; the area.
  using Hits = StageBuffer<6>;

  HWY_INLINE void test() {
    const uint32_t fresh = busy_ == kAllLanes ? 0 : bounded_.refill(busy_ ^ kAllLanes, testing_);
    const auto& [a, b, c, d, first, last, verticesAC, verticesBD] = testing_;
    const QuadBoxes boxes{{a}, {b}, {c}, {d}, {first}, {last}};
    const Pair cell{select(maskOf(fresh), first, nextCell_.bits)};
    busy_ |= fresh;
    counters_.sampleTests += std::popcount(busy_);

    // Finding the edges again costs less than carrying all their terms through the buffer.
    Edges edges = Edges::of(boxes.a, boxes.b, boxes.c, boxes.d);
    Coverage coverage = edges.cover(window_.sampleIn(cell, busy_));
    const Mask back = showsBack(grid_, edges.winding(coverage));
    const Int m = select(coverage.mIsD(), yOf({verticesBD}), xOf({verticesBD}));
    hits_.push(busy_ & bitsOf(coverage.inside()) & ~(grid_.doubleSided ? 0 : bitsOf(back)),
               {window_.indexOf(cell), verticesAC, select(back, m | INT32_MIN, m), coverage.am, coverage.ca,
                select(coverage.mIsD(), edges.areaD, edges.areaB)});
    if (hits_.fillsAVector()) process();

    busy_ &= ~boxes.endsAt(cell);
    nextCell_ = boxes.cellAfter(cell);
  }

  HWY_NOINLINE void process() {
    Hits::Records hits;
    hits.fill(0);
    const uint32_t lanes = hits_.refill(kAllLanes, hits);
    const auto& [sample, verticesAC, markedM, am, ca, area] = hits;
    const Int a = xOf({verticesAC}), m = xOf({markedM}), c = yOf({verticesAC});
    const Int side = select(markedM < 0, Int(Grid::kColumnSize), Int(0));
    const auto color = [&](int channel) OLEMA_INLINE_LAMBDA {
      const float* colors = &grid_.colors[0].r + channel;
      return Corners{gather(colors, (a + side) << 2), gather(colors, (m + side) << 2), gather(colors, (c + side) << 2)};
    };
    const float* column = window_.inverseDepth().data();
    Corners inverseDepth{gather(column, a), gather(column, m), gather(column, c)};
    queue_.add(lanes,
               withBackBias(grid_, markedM < 0,
                            interpolate(Weights::of(am, ca, reciprocal(area)), flat_, color, inverseDepth)),
               sample);
  }

  BoxWindow window_;
  BoundedQuads bounded_;
  BoundedQuads::Records testing_{};
  Pair nextCell_ = pairOf(0, 0);
  Hits hits_;
  HitQueue queue_;
  const Grid& grid_;
  Counters& counters_;
  uint32_t busy_ = 0;
  bool flat_;
};

}  // namespace

void drawRepacking(const Grid& grid, const RasterSetup& setup, const StampTable& table, const Tile& tile,
                   Counters& counters) {
  drawInWindows(grid, tile, RepackKernel(grid, setup, table, tile, counters));
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(drawRepacking);

std::unique_ptr<Rasterizer> makeRepackRasterizer(const RasterSetup& setup) {
  return makeTableRasterizer(setup, [](auto&... arguments) { HWY_DYNAMIC_DISPATCH(drawRepacking)(arguments...); });
}

}  // namespace olema
#endif
